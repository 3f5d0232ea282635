package dev.statewire.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Address;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/**
 * A store's sleeping rooms, by when they wake. No call reads or wakes a room, or costs more than what it gives and a search
 * of an index. Safe for any thread, and no call blocks.
 */
public interface Sleepers {
    /** Of a store that keeps no rooms. */
    Sleepers NONE = new Sleepers() {
        @Override
        public CompletableFuture<List<Sleeper>> after(String endpoint, Position position, int limit) {
            return completedFuture(List.of());
        }

        @Override
        public CompletableFuture<Integer> count(String endpoint, int atMost) {
            return completedFuture(0);
        }

        @Override
        public CompletableFuture<OptionalLong> wakeAtMs(Address address) {
            return completedFuture(OptionalLong.empty());
        }
    };

    /**
     * Where a room stands among those of its endpoint.
     *
     * @param wakeAtMs since 1970
     * @param tie orders the rooms that wake in the same millisecond, in a way of the store's own; at least 1 for a room
     */
    record Position(long wakeAtMs, long tie) {
        /** Before every room. */
        public static final Position START = new Position(RoomStorage.AWAKE + 1, 0);
    }

    record Sleeper(Address address, Position position) {}

    /** The endpoint's next rooms. */
    CompletableFuture<List<Sleeper>> after(String endpoint, Position position, int limit);

    CompletableFuture<Integer> count(String endpoint, int atMost);

    /** Empty unless the room sleeps. */
    CompletableFuture<OptionalLong> wakeAtMs(Address address);
}
