/** Checkpoints, restores and recordings of one room. It knows no link, and not who owns the room. */
@Internal
@NullMarked
package dev.statewire.room.persistence;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
