package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.graph.Binder;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Denied;
import dev.statewire.room.call.Creation;
import dev.statewire.room.persistence.CheckpointReader;
import dev.statewire.room.persistence.SavedRoom;
import dev.statewire.room.quota.Quota;
import dev.statewire.room.quota.RoomMemory;
import dev.statewire.room.quota.Sponsor;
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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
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
        Creation creation,
        Sponsor sponsor,
        Consumer<HostedRoom> supervise,
        Consumer<HostedRoom> admit,
        Function<HostedRoom, CompletableFuture<Location>> whenLeft,
        Supplier<@Nullable ReleaseFrame> release) {
    /** How long a room that does not fit in memory sleeps, unless a client asks for it sooner. */
    private static final long RETRY_MS = 30_000;

    /** @param saved null for a room that was never saved */
    private record Plan(
            RoomLease lease, long number, @Nullable SavedRoom saved, boolean crashed) {}

    /** Gives the running room; or nowhere, if it closed as it started or had to be set aside. */
    CompletableFuture<Location> start() {
        byte[] stored = here.stored();
        Sponsor payer = sponsor; // What waits for the store must not hold this record, and so the bytes.
        return factory.quotas()
                .memory()
                .load(stored == null ? 0 : stored.length)
                .map(load -> completedFuture(load)
                        .thenComposeAsync(this::decode, store.executor())
                        .whenComplete((found, failure) -> load.close()))
                .orElseGet(this::postpone)
                .whenComplete((found, failure) -> {
                    if (!(found instanceof Location.Local)) {
                        payer.end();
                    }
                });
    }

    private CompletableFuture<Location> decode(RoomMemory.Load load) {
        try {
            return build(plan(load), load);
        } catch (OutOfMemoryError tooLarge) {
            return postpone();
        } catch (IOException | RuntimeException damaged) {
            return giveUp(damaged);
        }
    }

    private Plan plan(RoomMemory.Load load) throws IOException {
        byte[] bytes = here.stored();
        Lease lease = here.lease();
        if (bytes == null) {
            return new Plan(
                    new RoomLease(
                            store, lease, store.saves() ? lease.fence() : 1, here.matched() || creation.matched()),
                    0,
                    null,
                    false);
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
                        : SavedRoom.read(checkpoint.format(), checkpoint.body(), stored.commits(), load),
                stored.crashed());
    }

    private CompletableFuture<Location> build(Plan plan, RoomMemory.Load load) {
        HostedRoom room = factory.create(definition, plan.lease(), here.charges());
        RoomLoop loop = room.runtime.loop();
        SavedRoom saved = plan.saved();
        return completedFuture(room)
                .thenComposeAsync(
                        same -> {
                            if (!here.lease().isHeld(loop.nowNs())) {
                                room.runtime.ledger().close(false);
                                return failedFuture(new IOException("the lease has lapsed"));
                            }
                            supervise.accept(room);
                            var unused = room.supervisor.left.thenRun(sponsor::end);
                            room.persistence.committer().start(plan.number());
                            return saved == null ? create(room, plan) : restore(room, saved, load);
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
        sponsor.made(room.runtime.ledger());
        room.runtime.create(creation);
        Reason refused = room.runtime.loop().endedBecause();
        if (refused == null) {
            return run(room, () -> {});
        }
        Denied denied = new Denied(Code.REFUSED, refused.message());
        // Others who wait for it may have better options.
        Location refusal = new Location.Refused(sponsor.id(), denied);
        boolean forAll = creation.options() == null;
        return whenLeft.apply(room).thenCompose(gone -> forAll ? failedFuture(denied) : completedFuture(refusal));
    }

    private CompletableFuture<Location> restore(HostedRoom room, SavedRoom saved, RoomMemory.Load load) {
        Binder binder = room.runtime.data().binder();
        Set<String> problems = new LinkedHashSet<>();
        room.runtime.onDataProblem(problems::add);
        boolean fits;
        try {
            binder.reportTo(load);
            CheckpointReader.restore(room.runtime, room.connections, saved);
            room.runtime.measure();
            fits = !load.wasStopped() && factory.keeps(room.runtime);
        } catch (OutOfMemoryError tooLarge) {
            fits = false;
        } catch (Throwable unfit) {
            room.supervisor.discard();
            return load.wasStopped() ? postpone() : giveUp(unfit);
        } finally {
            binder.reportTo(later -> {});
        }
        if (room.runtime.loop().hasEnded()) { // It had closed, or its set-up has closed it.
            return whenLeft.apply(room);
        } else if (!fits) {
            room.supervisor.discard();
            return postpone();
        }
        try {
            sponsor.woke(room.runtime.ledger());
        } catch (Denied tooMuch) {
            room.supervisor.discard();
            Location refused = new Location.Refused(sponsor.id(), tooMuch);
            return store.sleep(here.lease(), here.wakeAtMs(), null).thenApply(asleep -> refused);
        }
        return run(room, () -> {
            CheckpointReader.carryOn(room.runtime, saved.body());
            room.runtime.onDataProblem(later -> {});
            factory.misfits().restored(here.lease().address(), problems, room.supervisor.left);
        });
    }

    private CompletableFuture<Location> run(HostedRoom room, Runnable firstInputs) {
        admit.accept(room);
        firstInputs.run();
        room.runtime.begin(release.get());
        return completedFuture(new Location.Local(room));
    }

    /** Leaves a room that does not fit as it is stored, for when there is memory or for another server. */
    private CompletableFuture<Location> postpone() {
        Lease lease = here.lease();
        Denied full = factory.quotas()
                .refusals()
                .deny(
                        Quota.ROOM_MEMORY,
                        factory.quotas().memory().limit(),
                        "the room " + lease.address() + ", which stays stored");
        long wakeAtMs = Math.max(here.wakeAtMs(), factory.clock().millis() + RETRY_MS);
        return (here.stored() == null ? store.delete(lease) : store.sleep(lease, wakeAtMs, null))
                .thenCompose(asleep -> failedFuture(full));
    }

    private CompletableFuture<Location> giveUp(Throwable why) {
        if (!factory.misfits().areHeld()) {
            return setAside(why);
        }
        String problem = Causes.describeWithPlace(why);
        if (!factory.misfits().hold(here.lease().address(), problem)) {
            return store.delete(here.lease()).thenApply(gone -> Location.NOWHERE);
        }
        Denied held = new Denied(Code.UNAVAILABLE, "the room's saved state does not fit the new code: " + problem);
        return store.release(here.lease()).thenCompose(released -> failedFuture(held));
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
