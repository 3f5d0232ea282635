/** The rooms that the {@code demo} command serves, and terminal clients for them. They use the public API only. */
@Internal
@NullMarked
package dev.statewire.demo;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
