package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.room.persistence.CommitSink;
import dev.statewire.room.runtime.Metrics;
import dev.statewire.store.Commit;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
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
        return (large ? encode(commit) : completedFuture(commit.get()))
                .thenCompose(bytes -> persist(() -> store.append(lease.lease(), number, bytes))
                        .thenApply(stored -> bytes.length));
    }

    @Override
    public CompletableFuture<Integer> save(long number, Supplier<byte[]> body) {
        return encode(() -> lease.checkpoint(number, false, body.get()))
                .thenCompose(bytes ->
                        persist(() -> store.save(lease.lease(), number, bytes)).thenApply(stored -> bytes.length));
    }

    /** On another thread. */
    CompletableFuture<byte[]> encode(Supplier<byte[]> bytes) {
        return CompletableFuture.supplyAsync(bytes, store.executor())
                .whenCompleteAsync((encoded, failure) -> metrics.failedCheckpoints.add(failure == null ? 0 : 1), loop);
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
