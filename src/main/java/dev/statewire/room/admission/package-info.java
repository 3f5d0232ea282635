/** A new link's handshake, authentication and quotas, up to its room or its relay. It does not know how a room runs. */
@Internal
@NullMarked
package dev.statewire.room.admission;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
