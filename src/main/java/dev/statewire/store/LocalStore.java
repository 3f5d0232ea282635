package dev.statewire.store;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Workers;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.transport.Loop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The store of a single server that saves its rooms. One thread does all reads and writes. */
public final class LocalStore extends SoleOwner {
    private final RoomStorage storage;
    private final Loop disk;
    private final Executor encoders;
    private final InstantSource clock;
    private final GroupCommit writes;

    /** Null before the first start. */
    private volatile @Nullable WakeUps wakeUps;

    @FunctionalInterface
    private interface Work<T> {
        T run() throws IOException;
    }

    /** @param disk runs the storage's calls */
    public LocalStore(RoomStorage storage, Loop disk, Executor encoders, InstantSource clock) {
        this.storage = storage;
        this.disk = disk;
        this.encoders = encoders;
        this.clock = clock;
        this.writes = new GroupCommit(storage, disk);
    }

    /** On SQLite. A room that the server cannot run is deleted once it is {@code abandonAfter} old. */
    public static RoomStore in(Path directory, Duration abandonAfter) {
        return new LocalStore(
                new SqliteStorage(directory, abandonAfter),
                new DiskThread(),
                Workers.bounded("statewire-checkpoint", Runtime.getRuntime().availableProcessors()),
                InstantSource.system());
    }

    /** @throws UncheckedIOException if the storage cannot be taken */
    @Override
    public List<Address> start(Set<String> endpoints, Listener listener) {
        try {
            storage.open(endpoints, clock.millis());
            List<Address> awake = new ArrayList<>();
            for (String endpoint : endpoints) {
                awake.addAll(storage.waking(endpoint, RoomStorage.AWAKE, RoomStorage.AWAKE, Integer.MAX_VALUE));
            }
            WakeUps started = new WakeUps(storage, disk, clock, endpoints, listener);
            wakeUps = started;
            disk.execute(() -> started.lookBy(0));
            return awake;
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    @Override
    public CompletableFuture<Void> stop() {
        return call(() -> {
                    requireNonNull(wakeUps).stop();
                    storage.close();
                    return storage;
                })
                .thenRun(() -> {});
    }

    @Override
    public boolean saves() {
        return true;
    }

    @Override
    public Executor executor() {
        return encoders;
    }

    @Override
    public CompletableFuture<Place> claim(Address address, boolean create, boolean here) {
        return call(() -> place(address, create, storage.read(address).orElse(null), clock.millis()));
    }

    @Override
    public CompletableFuture<Usage> usage(String identity) {
        return call(() -> storage.usage(identity));
    }

    @Override
    CompletableFuture<String> keepSecret(String offered) {
        return call(() -> storage.secret(offered));
    }

    @Override
    CompletableFuture<Void> write(Lease lease, RoomStorage.Write write) {
        return writes.add(lease, write);
    }

    @Override
    public CompletableFuture<Void> save(Lease lease, long number, byte[] checkpoint) {
        return write(lease, new RoomStorage.Save(lease.address(), number, checkpoint, clock.millis()));
    }

    @Override
    public CompletableFuture<Void> sleep(Lease lease, long wakeAtMs, byte @Nullable [] checkpoint) {
        return super.sleep(lease, wakeAtMs, checkpoint)
                .thenRunAsync(() -> requireNonNull(wakeUps).fellAsleep(wakeAtMs), disk);
    }

    @Override
    public Sleepers sleepers() {
        return new Sleepers() {
            @Override
            public CompletableFuture<List<Sleeper>> after(String endpoint, Position position, int limit) {
                return call(() -> storage.sleepIndex().after(endpoint, position, limit));
            }

            @Override
            public CompletableFuture<Integer> count(String endpoint, int atMost) {
                return call(() -> storage.sleepIndex().count(endpoint, atMost));
            }

            @Override
            public CompletableFuture<OptionalLong> wakeAtMs(Address address) {
                return call(() -> storage.sleepIndex().wakeAtMs(address));
            }
        };
    }

    @Override
    public CompletableFuture<String> setAside(Lease lease) {
        return call(() -> {
            if (!lease.isHeld(0)) {
                throw new IOException("the lease has ended");
            }
            String where = storage.setAside(lease.address());
            end(lease);
            return where;
        });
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
                disk);
    }
}
