/** The settings that every service reads, and the error for a wrong one. */
@NullMarked
package dev.statewire.settings;

import org.jspecify.annotations.NullMarked;
