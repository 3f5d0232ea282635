/** A room's {@link dev.statewire.world.World}: entities with components, random streams and snapshots. */
@NullMarked
package dev.statewire.world;

import org.jspecify.annotations.NullMarked;
