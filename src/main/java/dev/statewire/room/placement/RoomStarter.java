package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Denied;
import dev.statewire.room.persistence.CheckpointBody;
import dev.statewire.room.persistence.CheckpointReader;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Lease;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One room's way from its lease to running on this server: new, or from its checkpoint.
 *
 * @param admit lets clients find it, on its thread
 * @param whenLeft takes in its place a room that has ended before it ran
 */
record RoomStarter(
        RoomFactory factory,
        RoomDefinition definition,
        RoomStore store,
        RoomStore.Here here,
        Consumer<HostedRoom> admit,
        Function<HostedRoom, CompletableFuture<Location>> whenLeft,
        Supplier<@Nullable ReleaseFrame> release) {
    /** {@code saved} is null for a room that was never saved. */
    private record Plan(Checkpoint checkpoint, @Nullable CheckpointBody saved, boolean wentBack) {}

    /** Gives the running room; or nowhere, if its set-up closed it or its checkpoint had to be set aside. */
    CompletableFuture<Location> start() {
        return completedFuture(here)
                .thenComposeAsync(
                        held -> {
                            try {
                                Plan plan = plan();
                                return markRunning(plan).thenCompose(marked -> build(plan));
                            } catch (IOException | RuntimeException damaged) {
                                return setAside(damaged);
                            }
                        },
                        store.executor());
    }

    private Plan plan() throws IOException {
        byte[] stored = here.checkpoint();
        Lease lease = here.lease();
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
                checkpoint.body().length == 0 ? null : CheckpointBody.read(checkpoint.format(), checkpoint.body()),
                !checkpoint.last());
    }

    /** Stores that the room runs again before any client can see it do so. */
    private CompletableFuture<Void> markRunning(Plan plan) {
        CheckpointBody saved = plan.saved();
        return store.save(here.lease(), plan.checkpoint().toBytes(), saved == null ? 0 : saved.members());
    }

    private CompletableFuture<Location> build(Plan plan) {
        Checkpoint from = plan.checkpoint();
        HostedRoom room = factory.create(definition, new RoomLease(store, here.lease(), from.epoch(), from.matched()));
        RoomLoop loop = room.runtime.loop();
        CheckpointBody saved = plan.saved();
        return completedFuture(room)
                .thenComposeAsync(
                        same -> !here.lease().isHeld(loop.nowNs())
                                ? failedFuture(new IOException("the lease has lapsed"))
                                : saved == null ? create(room, plan) : restore(room, plan, saved),
                        loop);
    }

    private CompletableFuture<Location> create(HostedRoom room, Plan plan) {
        if (plan.wentBack()) {
            room.runtime
                    .members()
                    .restoreRollbacks(
                            List.of(new Members.Rollback(0, plan.checkpoint().epoch(), 0, 0)));
        }
        room.runtime.create();
        Reason refused = room.runtime.loop().endedBecause();
        return refused == null
                ? run(room, plan, () -> {})
                : whenLeft.apply(room).thenCompose(gone -> failedFuture(new Denied(Code.REFUSED, refused.message())));
    }

    private CompletableFuture<Location> restore(HostedRoom room, Plan plan, CheckpointBody saved) {
        try {
            CheckpointReader.restore(room.runtime, room.connections, saved);
        } catch (Throwable unfit) {
            return room.supervisor.abandon().thenCompose(idle -> setAside(unfit));
        }
        return room.runtime.loop().hasEnded() // Its set-up has closed it.
                ? whenLeft.apply(room)
                : run(room, plan, () -> CheckpointReader.carryOn(room.runtime, saved));
    }

    private CompletableFuture<Location> run(HostedRoom room, Plan plan, Runnable firstInputs) {
        RoomRuntime runtime = room.runtime;
        admit.accept(room);
        if (plan.wentBack()) {
            runtime.log()
                    .warn("its server was lost, so it went back to its checkpoint, at tick "
                            + runtime.data().world().tick());
        }
        firstInputs.run();
        runtime.begin(release.get());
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
