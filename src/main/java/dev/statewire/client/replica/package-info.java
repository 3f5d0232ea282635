/** A client's copy of the world: reading states, and the clock that prediction and interpolation follow. */
@Internal
@NullMarked
package dev.statewire.client.replica;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
