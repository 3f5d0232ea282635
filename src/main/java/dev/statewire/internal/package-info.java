/** Helpers that several packages share. Not API: anything here may change. */
@NullMarked
package dev.statewire.internal;

import org.jspecify.annotations.NullMarked;
