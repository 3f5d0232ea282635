package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.room.persistence.Committer;
import dev.statewire.room.runtime.Reservations;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.room.runtime.Seat;
import dev.statewire.room.runtime.Supervisor;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.RoomStore;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Watches a room's lease, and sees the room off: closed, asleep, handed over or parked. What waits at its gate is told
 * only if the store has heard that. Used on the room's thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Every chain ends in left.
final class RoomSupervisor implements Supervisor {
    /** How long a stop waits for work on other threads, and then for a store that fails. */
    private static final long PATIENCE_NS = 2_000_000_000;

    private static final String NOT_SAVED = "could not be handed over, and will go on from its last commit";
    private static final long POLL_NS = 50_000_000;

    private static final long SLOW_CLOSE_NS = 10_000_000_000L;

    /** Completes when the room has left; with a copy of it if the store could not be told. It never fails. */
    final CompletableFuture<Optional<ParkedRoom>> left = new CompletableFuture<>();

    private final RoomRuntime room;
    private final RoomLoop loop;
    private final Committer committer;
    private final RoomLease lease;
    private final RoomStore store;
    private final StoreWriter writer;
    private final ChargeWriter charges;
    private final Reservations.Listener seats;
    private Consumer<Phase> onLeaving = beforeItRuns -> {};

    /** Whether its last writes have begun. */
    private boolean leaving;

    private boolean stopping;
    private boolean deleted;
    private long closedNs;

    RoomSupervisor(
            RoomRuntime room,
            Committer committer,
            RoomLease lease,
            StoreWriter writer,
            ChargeWriter charges,
            Reservations.Listener seats) {
        this.seats = seats;
        this.charges = charges;
        this.room = room;
        this.loop = room.loop();
        this.committer = committer;
        this.lease = lease;
        this.store = lease.store();
        this.writer = writer;
    }

    /** Lets clients in. The listener hears how the room leaves, before any of them does. */
    void open(Consumer<Phase> listener) {
        onLeaving = listener;
        room.reservations()
                .start(room.members().all().stream().map(Seat::profile).toList(), seats);
    }

    /** Once the lease has lapsed nothing can be written, so the room is parked. */
    @Override
    public void beforeServing(long nowNs) {
        if (!leaving && !lease.lease().isHeld(nowNs)) {
            leave(Phase.PARKING, null);
        }
    }

    @Override
    public void onClosing() {
        closedNs = loop.nowNs();
        onLeaving.accept(Phase.CLOSING);
    }

    @Override
    public void onClosed() {
        room.effects().whenIdle(this::finishClosing);
        finishClosing();
    }

    /** Once it has closed: whether whoever wants its name for a new room should stop waiting. */
    boolean isSlowToClose() {
        return loop.nowNs() - closedNs > SLOW_CLOSE_NS;
    }

    /** A room that has closed stays, and stays stored, until its effects are done. */
    private void finishClosing() {
        if (leaving) {
            return;
        } else if (!room.inputs().isIdle()) {
            loop.execute(this::finishClosing);
        } else if (room.effects().pending().isEmpty()) {
            delete();
        } else if (room.effects().isIdle()) {
            leave(
                    Phase.CLOSING,
                    last -> store.setAside(lease.lease())
                            .thenAccept(where -> room.log()
                                    .warn("it has closed with effects that no onEffect takes, and is set aside as "
                                            + where)));
        } else {
            room.gate().request(0);
        }
    }

    private void delete() {
        leaving = true;
        committer
                .stop()
                .thenCompose(idle -> writer.persist(() -> store.delete(lease.lease())))
                .whenComplete((none, failure) -> {
                    deleted = failure == null;
                    if (failure == null || stopping) {
                        end(failure, "has closed, but could not be deleted, and so will come back", null);
                    } else {
                        leaving = false;
                        leave(Phase.PARKING, null);
                    }
                });
    }

    @Override
    public void onSleep() {
        room.windDown(loop.nowNs());
        room.inputs().drain();
        if (!loop.hasEnded()) {
            // Rounded up, so that an alarm is due when the room has woken for it.
            long wakeAtMs = Math.max(1, room.wakeAt().plusNanos(999_999).toEpochMilli());
            leave(Phase.SLEEPING, last -> store.sleep(lease.lease(), wakeAtMs, last.checkpoint()));
        }
    }

    /** The server is stopping. */
    void handOver() {
        stopping = true;
        if (!store.saves()) {
            room.close(Code.STOPPED.because("the server stopped"));
        }
        handOver(loop.nowNs() + PATIENCE_NS);
    }

    private void handOver(long untilNs) {
        long nowNs = loop.nowNs();
        loop.serves(nowNs);
        boolean isBusy = store.saves()
                ? room.effects().pause()
                        || (!loop.hasEnded() && !room.mailbox().unfinished().isEmpty())
                : !left.isDone();
        if (!leaving && isBusy && nowNs < untilNs) {
            loop.schedule(POLL_NS, () -> handOver(untilNs));
            return;
        }
        writer.giveUpAt(nowNs + PATIENCE_NS);
        if (!leaving && !store.saves()) {
            abandon().thenCompose(idle -> store.delete(lease.lease()));
            end(new IOException("it is not stored"), "ends with effects that are not done", null);
        } else if (!leaving) {
            room.windDown(nowNs);
            leave(Phase.MOVING, last -> store.release(lease.lease()));
        }
    }

    /**
     * Ends the room here, unless its last inputs do so first, and stores it as it is.
     *
     * @param letGo ends the lease after that; null if it has lapsed
     */
    private void leave(Phase how, @Nullable Function<ParkedRoom, CompletableFuture<Void>> letGo) {
        room.inputs().drain();
        if (leaving) {
            return;
        }
        leaving = true;
        CompletableFuture<Committer.Last> captured = capture();
        if (!loop.hasEnded()) {
            onLeaving.accept(how);
        }
        abandon()
                .thenCompose(idle -> captured)
                .thenCompose(last -> writer.encode(() -> lease.checkpoint(
                                last.number(), true, last.body().get()))
                        .thenApply(bytes -> new ParkedRoom(lease.lease(), last.number(), bytes)))
                .whenComplete((copy, unwritable) -> {
                    if (unwritable != null || letGo == null) {
                        end(unwritable, NOT_SAVED, copy);
                    } else {
                        store(copy, letGo);
                    }
                });
    }

    private CompletableFuture<Committer.Last> capture() {
        try {
            return completedFuture(committer.last());
        } catch (RuntimeException unwritable) {
            return failedFuture(unwritable);
        }
    }

    private void store(ParkedRoom copy, Function<ParkedRoom, CompletableFuture<Void>> letGo) {
        writer.persist(() -> store.save(lease.lease(), copy.number(), copy.checkpoint()))
                .thenRun(room.gate()::open)
                .thenCompose(saved -> charges.write(true))
                .thenCompose(charged -> writer.persist(() -> letGo.apply(copy)))
                .whenComplete((none, failure) -> {
                    if (failure == null || stopping) {
                        end(failure, NOT_SAVED, null);
                    } else {
                        end(null, "", copy);
                    }
                });
    }

    /** For a room that could not be restored, and has written nothing. */
    void discard() {
        abandon();
        room.gate().abandon();
        room.ledger().close(false);
        left.complete(Optional.empty());
    }

    /** Ends the room here with no further commit. Completes when none is under way. */
    private CompletableFuture<Void> abandon() {
        leaving = true;
        CompletableFuture<Void> idle = committer.stop();
        room.move();
        return idle;
    }

    /** @param what the log says of the room, if there was a failure */
    private void end(@Nullable Throwable failure, String what, @Nullable ParkedRoom parked) {
        if (failure == null && parked == null) {
            room.gate().open();
        } else {
            room.gate().abandon();
        }
        if (failure != null) {
            RoomLog.warn(lease.lease().address(), what, failure);
        }
        room.ledger().close(deleted);
        writer.close();
        left.complete(Optional.ofNullable(parked));
    }
}
