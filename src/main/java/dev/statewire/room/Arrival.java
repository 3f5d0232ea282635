package dev.statewire.room;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.session.Reason;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One room's way from its lease to running on this server: new, or from its checkpoint. */
final class Arrival<U, D> {
    /** {@code saved} is null for a room that was never saved. */
    private record Plan(Checkpoint checkpoint, @Nullable SavedRoom saved, boolean wentBack) {}

    private final Served<U, D> served;
    private final RoomStore store;
    private final RoomStore.Here here;
    private final Shared shared;
    private final Directory directory;

    Arrival(Served<U, D> served, RoomStore store, RoomStore.Here here, Shared shared, Directory directory) {
        this.served = served;
        this.store = store;
        this.here = here;
        this.shared = shared;
        this.directory = directory;
    }

    /**
     * Gives the running room; or nothing, if its checkpoint had to be set aside.
     *
     * @param admit lets clients find it, on its thread
     */
    CompletableFuture<Optional<RoomHost<?, ?>>> run(Consumer<RoomHost<?, ?>> admit) {
        return completedFuture(here)
                .thenComposeAsync(
                        held -> {
                            try {
                                Plan plan = plan();
                                return mark(plan).thenCompose(marked -> start(plan, admit));
                            } catch (IOException | RuntimeException damaged) {
                                return setAside(damaged);
                            }
                        },
                        store.executor());
    }

    private Plan plan() throws IOException {
        byte[] stored = here.checkpoint();
        RoomStore.Lease lease = here.lease();
        if (stored == null) {
            long epoch = store.saves() ? lease.fence() : 1;
            return new Plan(new Checkpoint(lease.address(), epoch, here.matched(), false, new byte[0]), null, false);
        }
        Checkpoint checkpoint = Checkpoint.read(stored);
        if (!checkpoint.address().equals(lease.address())) {
            throw new IOException("it is that of " + checkpoint.address());
        }
        return new Plan(
                checkpoint.resumed(lease.fence()),
                checkpoint.body().length == 0 ? null : SavedRoom.read(checkpoint),
                !checkpoint.last());
    }

    /** Stores that the room runs again before any client can see it do so. */
    private CompletableFuture<Void> mark(Plan plan) {
        SavedRoom saved = plan.saved();
        return store.save(
                here.lease(),
                plan.checkpoint().toBytes(),
                saved == null ? 0 : saved.room().members().size());
    }

    private CompletableFuture<Optional<RoomHost<?, ?>>> start(Plan plan, Consumer<RoomHost<?, ?>> admit) {
        Tenure tenure = new Tenure(
                store,
                here.lease(),
                plan.checkpoint().epoch(),
                plan.checkpoint().matched());
        RoomHost<U, D> host = new RoomHost<>(served, tenure, shared, directory);
        return completedFuture(plan)
                .thenComposeAsync(
                        same -> {
                            if (!here.lease().isHeld(host.loop.nowNs())) {
                                return failedFuture(new IOException("the lease has lapsed"));
                            }
                            SavedRoom saved = plan.saved();
                            CompletableFuture<Optional<RoomHost<?, ?>>> failed =
                                    saved == null ? create(host, plan) : restore(host, saved);
                            if (failed != null) {
                                return failed;
                            }
                            admit.accept(host);
                            if (plan.wentBack()) {
                                host.log.warn("its server was lost, so it went back to its checkpoint, at tick "
                                        + host.world.store.tick);
                            }
                            if (saved != null) {
                                Restorer.carryOn(host, saved);
                            }
                            host.begin();
                            return completedFuture(Optional.of(host));
                        },
                        host.loop);
    }

    /** Null if it worked. */
    private @Nullable CompletableFuture<Optional<RoomHost<?, ?>>> create(RoomHost<U, D> host, Plan plan) {
        if (plan.wentBack()) {
            host.seats.setbacks = List.of(new SavedRoom.Setback(0, host.tenure.epoch(), 0, 0));
        }
        host.setUp();
        Reason why = host.closedBecause();
        return why == null
                ? null
                : host.departure.done.thenCompose(gone -> failedFuture(new Denied(Reason.Code.REFUSED, why.message())));
    }

    /** Null if it worked. */
    private @Nullable CompletableFuture<Optional<RoomHost<?, ?>>> restore(RoomHost<U, D> host, SavedRoom saved) {
        try {
            Restorer.restore(host, saved);
            return null;
        } catch (Throwable unfit) {
            CompletableFuture<Void> idle = host.saver.stop();
            host.move();
            return idle.thenCompose(none -> setAside(unfit));
        }
    }

    private CompletableFuture<Optional<RoomHost<?, ?>>> setAside(Throwable why) {
        return store.setAside(here.lease()).thenApply(where -> {
            served.counters().setAside.increment();
            RoomLog.LOG.log(
                    Level.ERROR,
                    Text.escaped("The checkpoint of " + here.lease().address() + " cannot be loaded: "
                            + Causes.describe(why) + ". It is set aside as " + where));
            return Optional.empty();
        });
    }
}
