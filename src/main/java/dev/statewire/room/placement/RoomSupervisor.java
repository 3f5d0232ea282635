package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.room.persistence.CheckpointScheduler;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.room.runtime.Seat;
import dev.statewire.room.runtime.Supervisor;
import dev.statewire.session.Reason.Code;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Watches a running room's lease, and sees the room off: closed, handed over or parked. Used on the room's thread. */
@SuppressWarnings("FutureReturnValueIgnored") // Every chain ends in left.
final class RoomSupervisor implements Supervisor {
    /** How long a hand-over waits for offloaded work, and either it or a close for a store that fails. */
    private static final long PATIENCE_NS = 2_000_000_000;

    private static final long RETRY_NS = 50_000_000;

    /** Completes when the store has heard that the room has left; or else with what it has yet to hear. It never fails. */
    final CompletableFuture<Optional<Leftover>> left = new CompletableFuture<>();

    private final RoomRuntime room;
    private final RoomLoop loop;
    private final CheckpointScheduler checkpoints;
    private final RoomLease lease;
    private Consumer<Phase> onLeaving = beforeItRuns -> {};

    RoomSupervisor(RoomRuntime room, CheckpointScheduler checkpoints, RoomLease lease) {
        this.room = room;
        this.loop = room.loop();
        this.checkpoints = checkpoints;
        this.lease = lease;
    }

    /** Lets clients in. The listener hears how the room leaves, before any of them does. */
    void open(Consumer<Phase> listener) {
        onLeaving = listener;
        room.reservations().start(room.members().all().stream().map(Seat::id).toList(), lease);
    }

    /** Once the lease has lapsed nothing can be written, so the room is parked. */
    @Override
    public void beforeServing(long nowNs) {
        if (!lease.lease().isHeld(nowNs)) {
            leave(
                    Phase.PARKING,
                    last -> last.whenComplete((body, failure) -> {
                        warnOf(failure, "lost its lease, and will go back to its last checkpoint");
                        left.complete(Optional.ofNullable(body)
                                .map(exact -> new Leftover.Parked(lease.lease(), lease.checkpoint(true, exact))));
                    }));
        }
    }

    @Override
    public void onClosing() {
        onLeaving.accept(Phase.CLOSING);
    }

    @Override
    public void onClosed() {
        checkpoints
                .stop()
                .thenCompose(idle -> persist(() -> lease.store().delete(lease.lease())))
                .whenComplete((none, failure) -> {
                    warnOf(failure, "has closed, but its checkpoint is not deleted yet");
                    left.complete(Optional.ofNullable(failure).map(any -> new Leftover.DeletePending(lease.lease())));
                });
    }

    /** The server is stopping. */
    void handOver() {
        if (lease.saves()) {
            handOver(loop.nowNs() + PATIENCE_NS);
        } else {
            room.close(Code.STOPPED.because("the server stopped"));
        }
    }

    private void handOver(long untilNs) {
        long nowNs = loop.nowNs();
        if (!loop.serves(nowNs)) {
            return;
        } else if (!room.mailbox().unfinished().isEmpty() && nowNs < untilNs) {
            loop.schedule(RETRY_NS, () -> handOver(untilNs));
            return;
        }
        room.windDown(nowNs);
        int members = room.members().all().size();
        leave(
                Phase.MOVING,
                last -> last.thenApply(body -> lease.checkpoint(true, body).toBytes())
                        .thenCompose(bytes -> persist(() -> lease.store().save(lease.lease(), bytes, members)))
                        .thenCompose(saved -> persist(() -> lease.store().release(lease.lease())))
                        .whenComplete((none, failure) -> {
                            warnOf(failure, "could not be handed over, and will go back to its last checkpoint");
                            left.complete(Optional.empty());
                        }));
    }

    /** Ends the room here, unless its last inputs do so first, and passes its last checkpoint's body on. */
    private void leave(Phase how, Consumer<CompletableFuture<byte[]>> then) {
        room.inputs().drain();
        if (!loop.hasEnded()) {
            CompletableFuture<byte[]> last = checkpoints.last();
            onLeaving.accept(how);
            room.move();
            then.accept(last);
        }
    }

    /** Ends a room that could not be restored. Completes when nothing of it is being written. */
    CompletableFuture<Void> abandon() {
        room.move();
        return checkpoints.stop();
    }

    private CompletableFuture<Void> persist(Supplier<CompletableFuture<Void>> call) {
        return persist(call, loop.nowNs() + PATIENCE_NS);
    }

    private CompletableFuture<Void> persist(Supplier<CompletableFuture<Void>> call, long untilNs) {
        return call.get().exceptionallyCompose(failure -> {
            long nowNs = loop.nowNs();
            return nowNs >= untilNs || !lease.lease().isHeld(nowNs)
                    ? failedFuture(failure)
                    : completedFuture(call)
                            .thenComposeAsync(again -> persist(again, untilNs), task -> loop.schedule(RETRY_NS, task));
        });
    }

    private void warnOf(@Nullable Throwable failure, String what) {
        if (failure != null) {
            RoomLog.warn(lease.lease().address(), what, failure);
        }
    }
}
