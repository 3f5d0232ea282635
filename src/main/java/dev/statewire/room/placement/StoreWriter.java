package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.room.persistence.CommitSink;
import dev.statewire.room.runtime.Metrics;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.Commit;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sees one room's writes through: it repeats each until the store takes it or the lease ends, and reports the trouble.
 * Used on the room's thread, where its futures complete.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each attempt handles both of its outcomes.
final class StoreWriter implements CommitSink {
    private static final long FIRST_RETRY_NS = 25_000_000;
    private static final long MAX_RETRY_NS = 400_000_000;

    /** Past this a commit is refused, so that a checkpoint follows. All that is stored then fits in one, at the next start too. */
    private static final int MAX_STORED_BYTES = Checkpoint.MAX_BYTES / 16 * 15;

    /** A write with no answer for this long counts as trouble. */
    private static final Duration SLOW = Duration.ofSeconds(3);

    private final RoomLease lease;
    private final RoomStore store;
    private final Loop loop;
    private final StoreHealth health;
    private final Metrics metrics;
    private final Alarm watchdog;

    /** Oldest first. */
    private final List<Write<?>> underWay = new ArrayList<>(2);

    private long giveUpNs = Alarm.NEVER;

    /** Of all commits so far; and what that was at the last checkpoint, less its size. */
    private long appendedBytes;

    private long foldedBytes;

    StoreWriter(RoomLease lease, Loop loop, StoreHealth health, Metrics metrics) {
        this.lease = lease;
        this.store = lease.store();
        this.loop = loop;
        this.health = health;
        this.metrics = metrics;
        this.watchdog = new Alarm(loop, this::watch);
    }

    @Override
    public boolean saves() {
        return store.saves();
    }

    @Override
    public CompletableFuture<Integer> append(long number, Supplier<byte[]> body, boolean large) {
        Supplier<byte[]> commit = () -> new Commit(number, body.get()).toBytes();
        return (large ? encode(commit) : completedFuture(commit.get())).thenCompose(bytes -> {
            if (appendedBytes - foldedBytes + bytes.length > MAX_STORED_BYTES) {
                return failedFuture(new IOException("it is near the limit of " + Checkpoint.MAX_BYTES + " bytes"));
            }
            appendedBytes += bytes.length;
            return persist(() -> store.append(lease.lease(), number, bytes)).thenApply(stored -> bytes.length);
        });
    }

    @Override
    public CompletableFuture<Integer> save(long number, Supplier<byte[]> body) {
        long appendedBefore = appendedBytes;
        return encode(() -> lease.checkpoint(number, false, body.get()))
                .whenComplete((bytes, failure) -> reportUnwritable(failure))
                .thenCompose(bytes -> persist(() -> store.save(lease.lease(), number, bytes))
                        .thenApply(stored -> {
                            foldedBytes = appendedBefore - bytes.length;
                            return bytes.length;
                        }));
    }

    private void reportUnwritable(@Nullable Throwable failure) {
        if (failure == null) {
            health.settled(this, true);
        } else {
            metrics.failedCheckpoints.increment();
            health.failed(this, "the room " + lease.lease().address() + ": " + Causes.describe(failure));
        }
    }

    /** On another thread. */
    CompletableFuture<byte[]> encode(Supplier<byte[]> bytes) {
        return CompletableFuture.supplyAsync(bytes, store.executor()).whenCompleteAsync((encoded, failure) -> {}, loop);
    }

    /** The room has left. */
    void close() {
        watchdog.cancel();
        health.settled(this, false);
    }

    /** From this time on a failure is final. */
    void giveUpAt(long timeNs) {
        giveUpNs = Math.min(giveUpNs, timeNs);
    }

    <T> CompletableFuture<T> persist(Supplier<CompletableFuture<T>> call) {
        if (!store.saves()) {
            return call.get();
        }
        Write<T> write = new Write<>(call, loop.nowNs() + SLOW.toNanos());
        underWay.add(write);
        watchdog.ringBy(write.slowNs);
        write.attempt();
        return write.result;
    }

    private void watch() {
        for (Write<?> write : underWay) {
            if (loop.nowNs() < write.slowNs) {
                watchdog.ringBy(write.slowNs);
            } else if (!write.reported) {
                write.report("a write has had no answer for " + SLOW.toSeconds() + " s");
            }
        }
    }

    private final class Write<T> {
        final CompletableFuture<T> result = new CompletableFuture<>();
        final long slowNs;
        private final Supplier<CompletableFuture<T>> call;
        private long retryNs = FIRST_RETRY_NS;
        boolean reported;

        Write(Supplier<CompletableFuture<T>> call, long slowNs) {
            this.call = call;
            this.slowNs = slowNs;
        }

        void attempt() {
            call.get().whenCompleteAsync(this::answered, loop);
        }

        private void answered(T value, @Nullable Throwable failure) {
            long nowNs = loop.nowNs();
            if (failure != null && lease.lease().isHeld(nowNs)) {
                metrics.failedCheckpoints.increment();
                report(Causes.describe(failure));
                if (nowNs < giveUpNs) {
                    loop.schedule(Math.min(retryNs, giveUpNs - nowNs), this::attempt);
                    retryNs = Math.min(MAX_RETRY_NS, 2 * retryNs);
                    return;
                }
            }
            underWay.remove(this);
            if (reported) {
                health.settled(this, failure == null);
            }
            if (failure == null) {
                result.complete(value);
            } else {
                result.completeExceptionally(failure);
            }
        }

        void report(String why) {
            reported = true;
            health.failed(this, why);
        }
    }
}
