package dev.statewire.room;

import dev.statewire.endpoint.Endpoint;

/**
 * A room type that serves the rooms of another, as a lobby does. Its endpoint is a {@linkplain Endpoint#companion
 * companion} of theirs.
 */
public interface Companion<U, D> extends RoomType<U, D> {
    /** Adds its own handlers to one of the rooms that it serves, each time before that room's set-up. */
    default void attach(Room<?, ?> served) {}
}
