/** The entry point: {@link dev.statewire.Main} chooses the command and calls {@code run()}. */
@NullMarked
package dev.statewire;

import org.jspecify.annotations.NullMarked;
