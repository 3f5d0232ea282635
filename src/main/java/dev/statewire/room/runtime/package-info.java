/**
 * One room on its thread: inputs, handlers, timers, members and flushes. It knows no store, lease or other room, and
 * reports what changed and what wants to go out to a {@link dev.statewire.room.runtime.RoomObserver}.
 */
@Internal
@NullMarked
package dev.statewire.room.runtime;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
