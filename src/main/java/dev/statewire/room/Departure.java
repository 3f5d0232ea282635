package dev.statewire.room;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.session.Reason;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The ways in which a room leaves this server, and what each tells the store. Used on the room's thread. */
@SuppressWarnings("FutureReturnValueIgnored") // Every chain ends in done.
final class Departure<U, D> {
    /** How long a hand-over waits for offloaded work, and either it or a close for a store that fails. */
    private static final long PATIENCE_NS = 2_000_000_000;

    private static final long RETRY_NS = 50_000_000;

    /** Completes when the store has heard; or else with what it has yet to hear. It never fails. */
    final CompletableFuture<Optional<Keeper.Parked>> done = new CompletableFuture<>();

    private final RoomHost<U, D> host;

    Departure(RoomHost<U, D> host) {
        this.host = host;
    }

    void closed() {
        RoomStore.Lease lease = host.tenure.lease();
        host.saver
                .stop()
                .thenCompose(idle -> persist(() -> host.tenure.store().delete(lease)))
                .whenComplete((none, failure) -> finish(
                        failure, "has closed, but its checkpoint is not deleted yet", new Keeper.Parked(lease, null)));
    }

    private CompletableFuture<Void> persist(Supplier<CompletableFuture<Void>> call) {
        return persist(call, host.loop.nowNs() + PATIENCE_NS);
    }

    private CompletableFuture<Void> persist(Supplier<CompletableFuture<Void>> call, long untilNs) {
        return call.get().exceptionallyCompose(failure -> {
            long nowNs = host.loop.nowNs();
            return nowNs >= untilNs || !host.tenure.lease().isHeld(nowNs)
                    ? failedFuture(failure)
                    : completedFuture(call)
                            .thenComposeAsync(
                                    again -> persist(again, untilNs), task -> host.loop.schedule(RETRY_NS, task));
        });
    }

    /** The server is stopping. */
    void handOver() {
        if (host.saver.isEnabled()) {
            handOver(host.loop.nowNs() + PATIENCE_NS);
        } else {
            host.close(Reason.Code.STOPPED.because("the server stopped"));
        }
    }

    private void handOver(long untilNs) {
        long nowNs = host.loop.nowNs();
        if (!host.serves(nowNs)) {
            return;
        } else if (!host.mailbox.unfinished().isEmpty() && nowNs < untilNs) {
            host.loop.schedule(RETRY_NS, () -> handOver(untilNs));
            return;
        }
        host.mailbox.seal();
        host.door.advance(nowNs);
        host.seats.all().stream()
                .map(Seat::session)
                .filter(Objects::nonNull)
                .forEach(session -> session.abandonCalls("the room is moving"));
        host.door.settle();
        if (!host.isClosed()) {
            RoomStore store = host.tenure.store();
            int members = host.seats.all().size();
            CompletableFuture<Checkpoint> last = host.saver.last();
            host.move();
            last.thenCompose(
                            checkpoint -> persist(() -> store.save(host.tenure.lease(), checkpoint.toBytes(), members)))
                    .thenCompose(saved -> persist(() -> store.release(host.tenure.lease())))
                    .whenComplete((none, failure) ->
                            finish(failure, "could not be handed over, and will go back to its last checkpoint", null));
        }
    }

    /** The lease has lapsed, so nothing can be written. The room waits in memory, in case it can be reclaimed. */
    void park() {
        host.door.settle();
        if (!host.isClosed()) {
            CompletableFuture<Checkpoint> last = host.saver.last();
            host.move();
            last.whenComplete((checkpoint, failure) -> {
                if (failure == null) {
                    done.complete(Optional.of(new Keeper.Parked(host.tenure.lease(), checkpoint)));
                } else {
                    finish(failure, "lost its lease, and will go back to its last checkpoint", null);
                }
            });
        }
    }

    private void finish(@Nullable Throwable failure, String what, Keeper.@Nullable Parked otherwise) {
        if (failure != null) {
            RoomLog.warn(host.address, what, failure);
        }
        done.complete(Optional.ofNullable(failure == null ? null : otherwise));
    }
}
