package dev.statewire.store;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.Dialer;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Says which server runs each room, and keeps the rooms' checkpoints. Safe for any thread, and no call blocks. A future
 * fails when the store cannot tell just now; the call may then be repeated.
 */
public interface RoomStore {
    /** The right to run one room, and to write its checkpoint. */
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
     * @param checkpoint null for a new room
     * @param matched whether {@link #match} made it
     */
    record Here(Lease lease, byte @Nullable [] checkpoint, boolean matched) implements Place {}

    /** Another server runs it. Its dialer leads there. */
    record Elsewhere(String node, Dialer dialer) implements Place {}

    /** There is no such room. */
    record Nowhere() implements Place {}

    /**
     * A client who asks for any room with a free seat.
     *
     * @param seats of a new room
     * @param newName for a new room; null if none may be made
     * @param here whether only a room on this server will do
     */
    record Seeker(
            String endpoint, String id, int seats, @Nullable String newName, boolean here) {}

    /** What a store tells its server, on any thread. */
    interface Listener {
        /** These rooms are this server's to claim, though no client has asked. Lapsed leases can be reclaimed now too. */
        void onDue(List<Address> rooms);

        /** Leases have lapsed. */
        void onLapse();

        /** Another server has died or stopped. */
        void onGone(String node);
    }

    /** Begins to take rooms of these endpoints. It can follow {@link #stop}. */
    void start(Set<String> endpoints, Listener listener);

    /** Has no more rooms sent here. */
    void drain();

    CompletableFuture<Void> stop();

    /** Whether it keeps checkpoints at all. */
    boolean saves();

    /** Where checkpoints are encoded and decoded. */
    Executor executor();

    /**
     * Finds a room that this server is not running, and gives it an owner if it has none.
     *
     * @param here whether that owner should be this server, and not the least loaded
     */
    CompletableFuture<Place> claim(Address address, boolean create, boolean here);

    /** A new lease in the place of one that lapsed; empty if another server has run the room since. */
    CompletableFuture<Optional<Lease>> reclaim(Lease lapsed);

    /** Holds a seat for a moment, until {@link #seat} confirms it. The same id gets the same room while it sits. */
    CompletableFuture<Optional<Address>> match(Seeker seeker);

    /** Tells {@link #match} that these ids now sit in a room that it made, or do not, and how many more may come. */
    void seat(Lease lease, Collection<String> ids, boolean seated, int free);

    /** Replaces the checkpoint. Fails, and writes nothing, unless the lease is the room's latest. */
    CompletableFuture<Void> save(Lease lease, byte[] checkpoint, int members);

    /** Ends the lease, and leaves the room to be claimed. */
    CompletableFuture<Void> release(Lease lease);

    /** Ends the lease and the room. */
    CompletableFuture<Void> delete(Lease lease);

    /** The same, but keeps the checkpoint under a name of its own, which it gives. */
    CompletableFuture<String> setAside(Lease lease);
}
