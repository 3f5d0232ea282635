/** Many servers as one, on Redis: leases on rooms, their checkpoints, the feed's state, and links between nodes. */
@Internal
@NullMarked
package dev.statewire.cluster;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
