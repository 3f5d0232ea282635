package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Denied;
import dev.statewire.room.persistence.CheckpointReader;
import dev.statewire.room.persistence.SavedRoom;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.StoredRoom;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One room's way from its lease to running on this server: new, or from what is stored. It writes nothing itself: the room's
 * gate holds all that it says until its first checkpoint is stored.
 *
 * @param supervise hears of the room on its thread, before it is set up
 * @param admit lets clients find it, on its thread
 * @param whenLeft takes in its place a room that has ended before it ran
 */
record RoomStarter(
        RoomFactory factory,
        RoomDefinition definition,
        RoomStore store,
        RoomStore.Here here,
        Consumer<HostedRoom> supervise,
        Consumer<HostedRoom> admit,
        Function<HostedRoom, CompletableFuture<Location>> whenLeft,
        Supplier<@Nullable ReleaseFrame> release) {
    /** @param saved null for a room that was never saved */
    private record Plan(
            RoomLease lease, long number, @Nullable SavedRoom saved, boolean crashed) {}

    /** Gives the running room; or nowhere, if it closed as it started or had to be set aside. */
    CompletableFuture<Location> start() {
        return completedFuture(here)
                .thenComposeAsync(
                        held -> {
                            try {
                                return build(plan());
                            } catch (IOException | RuntimeException damaged) {
                                return setAside(damaged);
                            }
                        },
                        store.executor());
    }

    private Plan plan() throws IOException {
        byte[] bytes = here.stored();
        Lease lease = here.lease();
        if (bytes == null) {
            return new Plan(
                    new RoomLease(store, lease, store.saves() ? lease.fence() : 1, here.matched()), 0, null, false);
        }
        StoredRoom stored = StoredRoom.read(bytes);
        Checkpoint checkpoint = stored.checkpoint();
        if (!checkpoint.address().equals(lease.address())) {
            throw new IOException("it is that of " + checkpoint.address());
        }
        return new Plan(
                new RoomLease(store, lease, stored.nextEpoch(lease.fence()), checkpoint.matched()),
                stored.number(),
                checkpoint.body().length == 0
                        ? null
                        : SavedRoom.read(checkpoint.format(), checkpoint.body(), stored.commits()),
                stored.crashed());
    }

    private CompletableFuture<Location> build(Plan plan) {
        HostedRoom room = factory.create(definition, plan.lease());
        RoomLoop loop = room.runtime.loop();
        SavedRoom saved = plan.saved();
        return completedFuture(room)
                .thenComposeAsync(
                        same -> {
                            if (!here.lease().isHeld(loop.nowNs())) {
                                return failedFuture(new IOException("the lease has lapsed"));
                            }
                            supervise.accept(room);
                            room.persistence.committer().start(plan.number());
                            return saved == null ? create(room, plan) : restore(room, saved);
                        },
                        loop);
    }

    private CompletableFuture<Location> create(HostedRoom room, Plan plan) {
        if (plan.crashed()) {
            room.runtime
                    .members()
                    .restoreRollbacks(
                            List.of(new Members.Rollback(0, plan.lease().epoch(), 0, 0)));
            room.runtime.data().world().recover(true);
        }
        room.runtime.create();
        Reason refused = room.runtime.loop().endedBecause();
        return refused == null
                ? run(room, () -> {})
                : whenLeft.apply(room).thenCompose(gone -> failedFuture(new Denied(Code.REFUSED, refused.message())));
    }

    private CompletableFuture<Location> restore(HostedRoom room, SavedRoom saved) {
        try {
            CheckpointReader.restore(room.runtime, room.connections, saved);
        } catch (Throwable unfit) {
            room.supervisor.discard();
            return setAside(unfit);
        }
        return room.runtime.loop().hasEnded() // It had closed, or its set-up has closed it.
                ? whenLeft.apply(room)
                : run(room, () -> CheckpointReader.carryOn(room.runtime, saved.body()));
    }

    private CompletableFuture<Location> run(HostedRoom room, Runnable firstInputs) {
        admit.accept(room);
        firstInputs.run();
        room.runtime.begin(release.get());
        return completedFuture(new Location.Local(room));
    }

    private CompletableFuture<Location> setAside(Throwable why) {
        return store.setAside(here.lease()).thenApply(where -> {
            definition.metrics().setAside.increment();
            RoomLog.LOG.log(
                    Level.ERROR,
                    Text.escaped("The checkpoint of " + here.lease().address() + " cannot be loaded: "
                            + Causes.describe(why) + ". It is set aside as " + where));
            return Location.NOWHERE;
        });
    }
}
