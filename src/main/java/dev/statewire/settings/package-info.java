/** The settings that every service reads, and the error for a wrong one. */
@Internal
@NullMarked
package dev.statewire.settings;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
