/** Keeps each client's view of a world, and its release, up to date. No I/O of its own and no clock. Not API. */
@Internal
@NullMarked
package dev.statewire.replication;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
