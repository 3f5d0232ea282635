/** Many servers as one, on Redis: leases on rooms, their checkpoints, the feed's state, and links between nodes. */
@NullMarked
package dev.statewire.cluster;

import org.jspecify.annotations.NullMarked;
