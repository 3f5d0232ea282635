/** Where rooms live and are saved: the interface, and the stores of a single server. */
@Internal
@NullMarked
package dev.statewire.store;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
