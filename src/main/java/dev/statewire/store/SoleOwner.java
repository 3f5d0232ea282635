package dev.statewire.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.store.RoomStore.Lease;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The leases and the seats of a server that runs every room itself. As it stands here it stores nothing, so its rooms end
 * with the server.
 */
public class SoleOwner implements RoomStore {
    private final Vacancies vacancies = new Vacancies();
    private final Map<Address, Held> leases = new ConcurrentHashMap<>();
    private final AtomicLong lastFence = new AtomicLong();
    private final AtomicReference<@Nullable String> secret = new AtomicReference<>();

    private static final class Held implements Lease {
        private final Address address;
        private final long fence;
        volatile boolean ended;

        Held(Address address, long fence) {
            this.address = address;
            this.fence = fence;
        }

        @Override
        public Address address() {
            return address;
        }

        @Override
        public long fence() {
            return fence;
        }

        @Override
        public boolean isHeld(long nowNs) {
            return !ended;
        }
    }

    @Override
    public List<Address> start(Set<String> endpoints, Listener listener) {
        return List.of();
    }

    @Override
    public void drain() {
        // There is no other server to send rooms to.
    }

    @Override
    public CompletableFuture<Void> stop() {
        return CompletableFuture.allOf();
    }

    @Override
    public boolean saves() {
        return false;
    }

    @Override
    public Executor executor() {
        return Runnable::run;
    }

    @Override
    public CompletableFuture<Place> claim(Address address, boolean create, boolean here) {
        return completedFuture(place(address, create, null, 0));
    }

    /** @param leastFence makes fences grow across restarts */
    final Place place(Address address, boolean create, RoomStorage.@Nullable Entry stored, long leastFence) {
        boolean matched = vacancies.has(address);
        if (stored == null && !create && !matched) {
            return new Nowhere();
        }
        Held fresh = new Held(address, lastFence.updateAndGet(last -> Math.max(last + 1, leastFence)));
        Held earlier = leases.put(address, fresh);
        if (earlier != null) {
            earlier.ended = true;
        }
        return stored == null
                ? new Here(fresh, null, matched, RoomStorage.AWAKE, Map.of())
                : new Here(fresh, stored.bytes(), matched, stored.wakeAtMs(), stored.charges());
    }

    /** A lease here ends only with its room, or when a later claim has taken what the store has. */
    @Override
    public final CompletableFuture<Optional<String>> offer(Lease lapsed, long number, byte[] checkpoint) {
        return completedFuture(Optional.empty());
    }

    @Override
    public final CompletableFuture<Optional<Address>> match(Seeker seeker) {
        return completedFuture(vacancies.match(seeker));
    }

    @Override
    public final void seat(Lease lease, Collection<String> ids, boolean seated, int free) {
        if (lease.isHeld(0)) {
            vacancies.seat(lease.address(), ids, seated, free);
        }
    }

    @Override
    public final void count(Lease lease, int members) {
        // The server lists its rooms itself.
    }

    @Override
    public final CompletableFuture<Map<Address, Integer>> running() {
        return completedFuture(Map.of());
    }

    @Override
    public final void track(Lease lease, Collection<String> identities, boolean present) {
        // The server keeps track of its own rooms.
    }

    @Override
    public final CompletableFuture<List<Address>> roomsOf(String identity) {
        return completedFuture(List.of());
    }

    @Override
    public final CompletableFuture<String> secret(String offered) {
        String known = secret.get();
        return known != null
                ? completedFuture(known)
                : keepSecret(offered)
                        .thenApply(kept -> Objects.requireNonNullElse(secret.compareAndExchange(null, kept), kept));
    }

    /** Stores it, unless there is one, and gives the one that counts. */
    CompletableFuture<String> keepSecret(String offered) {
        return completedFuture(offered);
    }

    /** Stores one change. */
    CompletableFuture<Void> write(Lease lease, RoomStorage.Write write) {
        return CompletableFuture.allOf();
    }

    @Override
    public final CompletableFuture<Void> append(Lease lease, long number, byte[] commit) {
        return write(lease, new RoomStorage.Append(lease.address(), number, commit));
    }

    @Override
    public CompletableFuture<Void> save(Lease lease, long number, byte[] checkpoint) {
        return CompletableFuture.allOf();
    }

    @Override
    public final CompletableFuture<Void> charge(Lease lease, Map<String, Long> byIdentity) {
        return write(lease, new RoomStorage.Charge(lease.address(), byIdentity));
    }

    @Override
    public CompletableFuture<Usage> usage(String identity) {
        return completedFuture(Usage.NONE);
    }

    @Override
    public final CompletableFuture<Void> release(Lease lease) {
        end(lease);
        return CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Void> sleep(Lease lease, long wakeAtMs, byte @Nullable [] checkpoint) {
        return write(lease, new RoomStorage.Sleep(lease.address(), wakeAtMs)).thenRun(() -> end(lease));
    }

    @Override
    public Sleepers sleepers() {
        return Sleepers.NONE;
    }

    @Override
    public final CompletableFuture<Void> delete(Lease lease) {
        return write(lease, new RoomStorage.Delete(lease.address())).thenRun(() -> end(lease));
    }

    @Override
    public CompletableFuture<String> setAside(Lease lease) {
        return delete(lease).thenApply(gone -> "nothing, since this server stores no rooms");
    }

    final void end(Lease lease) {
        if (leases.remove(lease.address(), lease)) {
            vacancies.remove(lease.address());
        }
        ((Held) lease).ended = true;
    }
}
