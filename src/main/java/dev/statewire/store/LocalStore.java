package dev.statewire.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Workers;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.RoomStore.Nowhere;
import dev.statewire.store.RoomStore.Place;
import dev.statewire.store.RoomStore.Seeker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** The store of a single server, which runs every room itself. */
public final class LocalStore implements RoomStore {
    /** A write waits for the disk twice, so many at once get more done. */
    private static final int DISK_THREADS = 8;

    /** Is never written to. */
    private static final CheckpointStorage NONE = new MemoryStorage(Collections.emptyMap(), () -> false);

    private final CheckpointStorage storage;
    private final Executor executor;
    private final LongSupplier clockMs;
    private final Vacancies vacancies = new Vacancies();
    private final Map<Address, Lease> leases = new ConcurrentHashMap<>();
    private final AtomicLong lastFence = new AtomicLong();

    @FunctionalInterface
    private interface Work<T> {
        T run() throws IOException;
    }

    @FunctionalInterface
    private interface Task {
        void run() throws IOException;
    }

    private final class Held implements Lease {
        private final Address address;
        private final long fence = lastFence.updateAndGet(last -> Math.max(last + 1, clockMs.getAsLong()));
        volatile boolean ended;

        Held(Address address) {
            this.address = address;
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

    /**
     * @param executor runs the storage's calls
     * @param clockMs makes fences grow across restarts
     */
    public LocalStore(CheckpointStorage storage, Executor executor, LongSupplier clockMs) {
        this.storage = storage;
        this.executor = executor;
        this.clockMs = clockMs;
    }

    /** Saves nothing: rooms end with the server. */
    public static RoomStore none() {
        return new LocalStore(NONE, Runnable::run, () -> 0);
    }

    /** Keeps a file for each room. One that the server cannot run is deleted once it is {@code abandonAfter} old. */
    public static RoomStore in(Path directory, Duration abandonAfter) {
        return new LocalStore(
                new FileStorage(directory, abandonAfter),
                Workers.bounded("statewire-checkpoint", DISK_THREADS),
                System::currentTimeMillis);
    }

    /** @throws UncheckedIOException if the storage cannot be taken */
    @Override
    public void start(Set<String> endpoints, Listener listener) {
        try {
            List<Address> due = new ArrayList<>();
            for (Address address : storage.open()) {
                if (endpoints.contains(address.endpoint())) {
                    due.add(address);
                } else {
                    storage.deleteIfAbandoned(address);
                }
            }
            listener.onDue(due);
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    @Override
    public void drain() {
        // There is no other server to send rooms to.
    }

    @Override
    public CompletableFuture<Void> stop() {
        return run(storage::close);
    }

    @Override
    public boolean saves() {
        return !NONE.equals(storage);
    }

    @Override
    public Executor executor() {
        return executor;
    }

    @Override
    public CompletableFuture<Place> claim(Address address, boolean create, boolean here) {
        return call(() -> {
            byte[] checkpoint = storage.read(address);
            boolean matched = vacancies.has(address);
            return checkpoint == null && !create && !matched
                    ? new Nowhere()
                    : new Here(lease(address), checkpoint, matched);
        });
    }

    private Lease lease(Address address) {
        Lease fresh = new Held(address);
        if (leases.put(address, fresh) instanceof Held earlier) {
            earlier.ended = true;
        }
        return fresh;
    }

    /** A lease here ends only with its room or at the next claim, so one that has not is as good as new. */
    @Override
    public CompletableFuture<Optional<Lease>> reclaim(Lease lapsed) {
        return completedFuture(Optional.of(lapsed).filter(lease -> lease.isHeld(0)));
    }

    @Override
    public CompletableFuture<Optional<Address>> match(Seeker seeker) {
        return completedFuture(vacancies.match(seeker));
    }

    @Override
    public void seat(Lease lease, Collection<String> ids, boolean seated, int free) {
        if (lease.isHeld(0)) {
            vacancies.seat(lease.address(), ids, seated, free);
        }
    }

    @Override
    public CompletableFuture<Void> save(Lease lease, byte[] checkpoint, int members) {
        return saves() ? run(() -> storage.write(held(lease), checkpoint)) : CompletableFuture.allOf();
    }

    @Override
    public CompletableFuture<Void> release(Lease lease) {
        return run(() -> end(lease));
    }

    @Override
    public CompletableFuture<Void> delete(Lease lease) {
        return run(() -> {
            storage.delete(held(lease));
            end(lease);
        });
    }

    @Override
    public CompletableFuture<String> setAside(Lease lease) {
        return call(() -> {
            String where = storage.setAside(held(lease));
            end(lease);
            return where;
        });
    }

    private static Address held(Lease lease) throws IOException {
        if (!lease.isHeld(0)) {
            throw new IOException("the lease has ended");
        }
        return lease.address();
    }

    private void end(Lease lease) throws IOException {
        vacancies.remove(held(lease));
        leases.remove(lease.address());
        ((Held) lease).ended = true;
    }

    private CompletableFuture<Void> run(Task task) {
        return call(() -> {
                    task.run();
                    return task;
                })
                .thenRun(() -> {});
    }

    private <T> CompletableFuture<T> call(Work<T> work) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return work.run();
                    } catch (IOException e) {
                        throw new CompletionException(e);
                    }
                },
                executor);
    }
}
