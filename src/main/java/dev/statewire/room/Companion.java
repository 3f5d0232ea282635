package dev.statewire.room;

import dev.statewire.endpoint.Endpoint;
import java.time.Duration;
import java.time.temporal.ChronoUnit;

/**
 * A room type that serves the rooms of another, as a lobby does. Its endpoint is a {@linkplain Endpoint#companion
 * companion} of theirs. Unless it says otherwise, its room is made when it is called, and sleeps while it is not needed.
 */
public interface Companion<U, D> extends RoomType<U, D> {
    /** Adds its own handlers to one of the rooms that it serves, each time before that room's set-up. */
    default void attach(Room<?, ?> served) {}

    @Override
    default boolean createOnCall() {
        return true;
    }

    @Override
    default Duration keepEmpty() {
        return Duration.ofMinutes(1);
    }

    @Override
    default Duration keepAsleep() {
        return ChronoUnit.FOREVER.getDuration();
    }
}
