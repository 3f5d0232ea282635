package dev.statewire.store;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.Dialer;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Says which server runs each room, and keeps the rooms' checkpoints and commits. Safe for any thread, and no call blocks. A future
 * fails when the store cannot tell just now; the call may then be repeated.
 */
public interface RoomStore {
    /** The right to run one room, and to write it. */
    interface Lease {
        Address address();

        /** Higher than that of every earlier lease on the room. */
        long fence();

        /** False from some time before another server can have the room, and then for good. */
        boolean isHeld(long nowNs);
    }

    /** Where a room is. */
    sealed interface Place {}

    /**
     * This server is to run it.
     *
     * @param stored the bytes of a {@link StoredRoom}; null for a new room
     * @param matched whether {@link #match} made it
     * @param wakeAtMs when it was to wake; {@link RoomStorage#AWAKE} if it was not asleep
     * @param charges as {@link #charge} left them
     */
    record Here(Lease lease, byte @Nullable [] stored, boolean matched, long wakeAtMs, Map<String, Long> charges)
            implements Place {}

    /** Another server runs it. Its dialer leads there, and its {@link Listener#onCall} answers the calls. */
    record Elsewhere(String node, Dialer dialer, Function<byte[], CompletableFuture<byte[]>> calls) implements Place {}

    /** There is no such room. */
    record Nowhere() implements Place {}

    /**
     * A client who asks for any room with a free seat.
     *
     * @param pool that the room's name must end in, as {@link Address#pool} gives it
     * @param seats of a new room
     * @param newName for a new room; null if none may be made
     * @param here whether only a room on this server will do
     * @param barred the rooms that will not have this client
     */
    record Seeker(
            String endpoint,
            String pool,
            String id,
            int seats,
            @Nullable String newName,
            boolean here,
            Set<Address> barred) {}

    /**
     * What the store holds.
     *
     * @param identityBytes what its rooms have charged to the identity that was asked about
     * @param capacityBytes the most that it has space for
     */
    record Usage(long identityBytes, long usedBytes, long capacityBytes) {
        public static final Usage NONE = new Usage(0, 0, Long.MAX_VALUE);
    }

    /** What a store tells its server, on any thread. */
    interface Listener {
        /** These rooms are this server's to claim, though no client has asked. Parked rooms can be offered now too. */
        void onDue(List<Address> rooms);

        /** Leases have lapsed. */
        void onLapse();

        /** Another server has died or stopped. */
        void onGone(String node);

        /** Another server has a call for a room here. */
        CompletableFuture<byte[]> onCall(byte[] call);
    }

    /** Begins to take rooms of these endpoints, and gives those that are due already. It can follow {@link #stop}. */
    List<Address> start(Set<String> endpoints, Listener listener);

    /** Has no more rooms sent here. */
    void drain();

    CompletableFuture<Void> stop();

    /** Whether it keeps rooms at all. */
    boolean saves();

    /** Where checkpoints are encoded and decoded. */
    Executor executor();

    /**
     * Finds a room that this server is not running, and gives it an owner if it has none.
     *
     * @param here whether that owner should be this server, and not the least loaded
     */
    CompletableFuture<Place> claim(Address address, boolean create, boolean here);

    /**
     * Gives the store a room as it was when its lease lapsed, to be claimed as any other. It is dropped if the room has gone on
     * from all that the lease stored. If the store has lost data, so that two copies meet, the later one stays.
     *
     * @return where the other one was then set aside
     */
    CompletableFuture<Optional<String>> offer(Lease lapsed, long number, byte[] checkpoint);

    /** What the log says of that. */
    static String twoCopies(Address room, String setAside) {
        return "Two copies of the room " + room
                + " have met, since the store has lost data. The later one goes on, and the other is set aside as "
                + setAside;
    }

    /** Holds a seat for a moment, until {@link #seat} confirms it. The same id gets the same room while it sits. */
    CompletableFuture<Optional<Address>> match(Seeker seeker);

    /** Tells {@link #match} that these ids now sit in a room that it made, or do not, and how many more may come. */
    void seat(Lease lease, Collection<String> ids, boolean seated, int free);

    /** Says how many members to list the room with. */
    void count(Lease lease, int members);

    /** The rooms that other servers run, and perhaps this one's, with their members a moment ago. */
    CompletableFuture<Map<Address, Integer>> running();

    /** Says that these identities are now in the room, or are not. */
    void track(Lease lease, Collection<String> identities, boolean present);

    /** The rooms that an identity is in on other servers, and perhaps on this one. It may have left some. */
    CompletableFuture<List<Address>> roomsOf(String identity);

    /** The store's secret, which is the first that it was offered. */
    CompletableFuture<String> secret(String offered);

    /**
     * Puts a checkpoint in the place of an earlier one, and of the commits up to its number. It is a lease's first write. Like
     * each that follows, it fails, and writes nothing, unless the lease is the room's latest.
     */
    CompletableFuture<Void> save(Lease lease, long number, byte[] checkpoint);

    /** Adds the commit that follows the last, or repeats that. It completes when a crash would no longer undo it. */
    CompletableFuture<Void> append(Lease lease, long number, byte[] commit);

    /** Says how many bytes of a stored room these identities have brought; 0 for none. Their charges go with the room. */
    CompletableFuture<Void> charge(Lease lease, Map<String, Long> byIdentity);

    CompletableFuture<Usage> usage(String identity);

    /** Ends the lease, and leaves the room to be claimed. */
    CompletableFuture<Void> release(Lease lease);

    /**
     * Ends the lease. The room is due again at this time, in milliseconds since 1970, unless it is claimed before.
     *
     * @param checkpoint its last, which is stored already. A store that can lose data may keep a copy for a while.
     *     Null for a room that has not run.
     */
    CompletableFuture<Void> sleep(Lease lease, long wakeAtMs, byte @Nullable [] checkpoint);

    /** Lists the rooms that sleep. */
    Sleepers sleepers();

    /** Ends the lease and the room. */
    CompletableFuture<Void> delete(Lease lease);

    /** The same, but keeps what is stored under a name of its own, which it gives. */
    CompletableFuture<String> setAside(Lease lease);
}
