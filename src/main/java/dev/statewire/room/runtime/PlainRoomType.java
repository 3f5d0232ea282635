package dev.statewire.room.runtime;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import java.util.function.Consumer;

/** What {@link RoomType#of} gives. */
public record PlainRoomType<U, D>(Endpoint<U, D> endpoint, int seats, Consumer<Room<U, D>> code)
        implements RoomType<U, D> {
    @Override
    public void setUp(Room<U, D> room) {
        code.accept(room);
    }
}
