/** What a room is made with, and calls to rooms as they are stored and travel. It knows no running room. */
@Internal
@NullMarked
package dev.statewire.room.call;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
