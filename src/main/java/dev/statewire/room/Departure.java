package dev.statewire.room;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.session.Reason;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import java.lang.System.Logger.Level;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The ways in which a room leaves this server, and what each tells the store. Used on the room's thread. */
@SuppressWarnings("FutureReturnValueIgnored") // Every chain ends in done.
final class Departure<U, D> {
    /** How long a hand-over waits for offloaded work, and a close for a store that fails. */
    private static final long PATIENCE_NS = 2_000_000_000;

    private static final long RETRY_NS = 20_000_000;

    /** Completes when the store has heard; with the room's exact state, if its lease lapsed. It never fails. */
    final CompletableFuture<Optional<Checkpoint>> done = new CompletableFuture<>();

    private final RoomHost<U, D> host;

    Departure(RoomHost<U, D> host) {
        this.host = host;
    }

    void closed() {
        long untilNs = host.loop.nowNs() + PATIENCE_NS;
        host.saver.stop().thenRun(() -> delete(untilNs));
    }

    private void delete(long untilNs) {
        CompletableFuture<Void> deleted = host.tenure.store().delete(host.tenure.lease());
        deleted.whenComplete((none, failure) -> {
            if (failure != null && host.loop.nowNs() < untilNs) {
                host.loop.schedule(10 * RETRY_NS, () -> delete(untilNs));
            } else {
                finish(failure, "has closed, but its checkpoint could not be deleted");
            }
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
            last.thenCompose(checkpoint -> store.save(host.tenure.lease(), checkpoint.toBytes(), members))
                    .thenCompose(saved -> store.release(host.tenure.lease()))
                    .whenComplete((none, failure) ->
                            finish(failure, "could not be handed over, and will go back to its last checkpoint"));
        }
    }

    /** The lease has lapsed, so nothing can be written. The room waits in memory, in case it can be reclaimed. */
    void park() {
        CompletableFuture<Checkpoint> last = host.saver.last();
        host.move();
        last.whenComplete((checkpoint, failure) -> done.complete(Optional.ofNullable(checkpoint)));
    }

    private void finish(@Nullable Throwable failure, String what) {
        if (failure != null) {
            RoomLog.LOG.log(
                    Level.WARNING, Text.escaped("Room " + host.address + " " + what + ": " + Causes.describe(failure)));
        }
        done.complete(Optional.empty());
    }
}
