/** What users write against: a {@link dev.statewire.room.RoomType} sets up each {@link dev.statewire.room.Room}, and a {@link dev.statewire.room.RoomServer} hosts them. */
@NullMarked
package dev.statewire.room;

import org.jspecify.annotations.NullMarked;
