package dev.statewire.room;

import dev.statewire.endpoint.Address;

/** A room, from outside its thread. */
public interface RoomHandle {
    Address address();

    /**
     * Gives the room an event, for its {@link Room#onEvent} handler.
     *
     * @return false if the room has closed, or 10,000 events are waiting
     */
    boolean post(Object event);

    /** Closes the room, and tells its members why. */
    void close(String reason);
}
