package dev.statewire.room;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.NotStored;
import dev.statewire.room.runtime.PlainRoomType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The code of all the rooms of one endpoint. In Quarkus, every bean of this type is served. One instance sets up many
 * rooms on many threads, so a room's data belongs in {@link Room#state}, not in fields.
 */
@NotStored
public interface RoomType<U, D> {
    /** What its rooms speak. No two types of one server may have endpoints of the same name. */
    Endpoint<U, D> endpoint();

    /** Declares a room's state and handlers, on its thread. It runs again each time the room is restored. */
    void setUp(Room<U, D> room);

    /** The most players of one room, which may {@linkplain Seats#limit have fewer}. One who is reconnecting keeps a seat. */
    default int seats() {
        return Integer.MAX_VALUE;
    }

    /** How long a room outlives its last member. */
    default Duration keepEmpty() {
        return Duration.ZERO;
    }

    /**
     * How much longer an empty room is kept after that, by the wall clock; {@code ChronoUnit.FOREVER.getDuration()} will do.
     * It sleeps meanwhile, in its store alone, and wakes for a join, an alarm or {@link RoomServer#wake}.
     */
    default Duration keepAsleep() {
        return Duration.ZERO;
    }

    /** Whether a client may have a room made. If not, only {@link RoomServer#open}, the {@link Backend} and other rooms do. */
    default boolean createOnJoin() {
        return true;
    }

    /** Whether a {@linkplain Backend#call call} makes a missing room. */
    default boolean createOnCall() {
        return false;
    }

    /** What a second client with a member's identity does; as the server's {@link Limits} say unless given. */
    default Optional<Duplicates> duplicates() {
        return Optional.empty();
    }

    /** The room types that are served with this one, such as its lobby and its queue. It is asked once. */
    default List<Companion<?, ?>> companions() {
        return List.of();
    }

    /** If not, its rooms are not stored and end with their server, and each server of a cluster has its own. */
    default boolean durable() {
        return true;
    }

    /** Durable rooms with no limit of seats, which a join makes and which end with their last member. */
    static <U, D> RoomType<U, D> of(Endpoint<U, D> endpoint, Consumer<Room<U, D>> setUp) {
        return of(endpoint, Integer.MAX_VALUE, setUp);
    }

    /** The same with at most this many members in a room. A server refuses fewer than one. */
    static <U, D> RoomType<U, D> of(Endpoint<U, D> endpoint, int seats, Consumer<Room<U, D>> setUp) {
        return new PlainRoomType<>(endpoint, seats, setUp);
    }
}
