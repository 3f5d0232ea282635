/** Which rooms run on this server: their leases, and their way from a claim to a close or a hand-over. It knows no link. */
@Internal
@NullMarked
package dev.statewire.room.placement;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
