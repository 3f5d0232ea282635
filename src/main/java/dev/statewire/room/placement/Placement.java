package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.LogThrottle;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Denied;
import dev.statewire.room.call.Creation;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.RoomStore;
import dev.statewire.store.SoleOwner;
import dev.statewire.transport.Loop;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds rooms, brings to this server those that fall to it, and sees them off when it stops. Safe for any thread. */
@SuppressWarnings("FutureReturnValueIgnored") // Failures go to whoever waits for the room.
public final class Placement implements RoomStore.Listener {

    /** Less than a handshake may take. */
    private static final long RESTORE_PATIENCE_NS = 3_000_000_000L;

    private final Map<String, RoomDefinition> definitions;
    private final RoomFactory factory;
    private final RoomStore durable;
    private final RoomStore passing = new SoleOwner();
    private final Consumer<String> onNodeGone;
    private final Function<byte[], CompletableFuture<byte[]>> onCall;
    private final LogThrottle failedLookups;
    private final Lifecycle<HostedRoom> lifecycle = new Lifecycle<>();

    /** Changed under this object's monitor, so that a stop misses no room. */
    private volatile boolean accepting;

    /** The rooms that have a thread, whether they start, run or leave. */
    private final Map<Address, HostedRoom> hosted = Collections.synchronizedMap(new LinkedHashMap<>());

    private volatile CompletableFuture<Void> restored = CompletableFuture.allOf();

    /** What new rooms start with; null before the first. */
    private volatile @Nullable ReleaseFrame release;

    /** @param definitions by their endpoints' names */
    public Placement(
            Map<String, RoomDefinition> definitions,
            RoomFactory factory,
            RoomStore store,
            Consumer<String> onNodeGone,
            Function<byte[], CompletableFuture<byte[]>> onCall) {
        this.definitions = definitions;
        this.factory = factory;
        this.durable = store;
        this.onNodeGone = onNodeGone;
        this.onCall = onCall;
        this.failedLookups = new LogThrottle(RoomLog.LOG, factory.clock());
    }

    /** Takes no room unless the store has started, which may be another server's. */
    public void start() {
        Set<String> saved = definitions.values().stream()
                .filter(definition -> definition.type().durable())
                .map(definition -> definition.endpoint().name())
                .collect(Collectors.toSet());
        List<Address> due = durable.start(saved, this);
        synchronized (this) {
            accepting = true;
        }
        lifecycle.resting().forEach(this::claimDue);
        CompletableFuture<Void> all = settled(due.stream().map(this::claimDue).toList());
        if (!all.isDone()) { // One that has closed is not done until its effects are.
            Loop loop = factory.loops().get();
            loop.execute(() -> loop.schedule(RESTORE_PATIENCE_NS, () -> all.complete(null)));
        }
        restored = all;
    }

    /** Completes when the rooms that were running at the last stop run again, or cannot, or have had some seconds. */
    CompletableFuture<Void> restored() {
        return restored;
    }

    boolean isAccepting() {
        return accepting;
    }

    /** Hands over the rooms that are saved, and closes the others. */
    public CompletableFuture<Void> drain() {
        durable.drain();
        synchronized (this) {
            accepting = false;
        }
        List.copyOf(hosted.values()).forEach(room -> room.execute(room.supervisor::handOver));
        return whenAtRest();
    }

    private CompletableFuture<Void> whenAtRest() {
        List<CompletableFuture<Location>> underWay = lifecycle.underWay();
        return underWay.isEmpty()
                ? CompletableFuture.allOf()
                : settled(underWay).thenCompose(none -> whenAtRest());
    }

    /** After {@link #drain}. Lets go of the store. */
    public CompletableFuture<Void> stop() {
        return durable.stop();
    }

    private static CompletableFuture<Void> settled(List<CompletableFuture<Location>> all) {
        return CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new))
                .exceptionallyCompose(toldToOthers -> CompletableFuture.allOf());
    }

    /** Those that are running. */
    public List<HostedRoom> rooms() {
        return lifecycle.running();
    }

    public Optional<HostedRoom> running(Address address) {
        return lifecycle.running(address);
    }

    /** A room that has a thread here, but is starting or leaving. */
    Optional<HostedRoom> notRunning(Address address) {
        return running(address).isPresent() ? Optional.empty() : Optional.ofNullable(hosted.get(address));
    }

    /** Gives it to every room, present and future. */
    public void publish(ReleaseFrame next) {
        release = next;
        rooms().forEach(room -> room.execute(() -> room.runtime.releases().offer(release, false)));
    }

    /** Chooses a room for a client who asks for any. After a start, those that are being restored count too. */
    public CompletableFuture<Optional<Address>> match(RoomDefinition definition, RoomStore.Seeker seeker) {
        return watch(
                "a room of " + seeker.endpoint(),
                restored.thenCompose(running -> storeOf(definition).match(seeker)));
    }

    /** Makes a room unless it exists, and keeps it while it is empty. Gives nothing if another server runs it. */
    public CompletableFuture<Optional<HostedRoom>> pin(RoomDefinition definition, Address address) {
        return hold(new Lookup(definition, address, true, true, null, Creation.PLAIN), RoomRuntime::pin);
    }

    /** Runs a room that exists, and keeps it for a moment. Gives nothing if there is none, or another server runs it. */
    public CompletableFuture<Optional<HostedRoom>> wake(RoomDefinition definition, Address address) {
        return hold(Lookup.of(definition, address), room -> room.reservations().want());
    }

    /** Ends a room that runs here or is held, and has its clients join anew. Gives false if there is no such room. */
    public CompletableFuture<Boolean> reset(Address address) {
        HostedRoom room = running(address).orElse(null);
        if (room != null) {
            room.execute(() -> room.runtime.close(Code.STOPPED.because("the room was reset")));
            return room.supervisor.left.thenApply(gone -> true);
        }
        return factory.misfits().drop(address)
                ? claimDue(address).handle((nowhere, heldBeforeTheDrop) -> true)
                : completedFuture(false);
    }

    /** @param keep gives false if the room is leaving */
    private CompletableFuture<Optional<HostedRoom>> hold(Lookup lookup, Predicate<RoomRuntime> keep) {
        return locate(lookup).thenCompose(found -> {
            if (!(found instanceof Location.Local local)) {
                return found instanceof Location.Remote || !lookup.create()
                        ? completedFuture(Optional.empty())
                        : hold(lookup, keep);
            }
            return keep.test(local.room().runtime)
                    ? completedFuture(Optional.of(local.room()))
                    : local.room().supervisor.left.thenCompose(gone -> hold(lookup, keep));
        });
    }

    /** Finds a room, and runs it if it falls to this server. Cancelling the result gives up a turn that has not come. */
    public CompletableFuture<Location> locate(Lookup lookup) {
        Address address = lookup.address();
        CompletableFuture<Location> mine = new CompletableFuture<>();
        Optional<CompletableFuture<Location>> earlier;
        synchronized (this) {
            Optional<HostedRoom> room = running(address);
            if (!accepting) {
                return failedFuture(new Denied(Code.UNAVAILABLE, "the server is stopped"));
            } else if (room.isPresent()) {
                return completedFuture(new Location.Local(room.get()));
            }
            earlier = lifecycle.claim(address, mine);
        }
        if (earlier.isEmpty()) {
            CompletableFuture<Location> claim = claimOf(lookup).run();
            return finish(address, mine, watch("the room " + address, claim)).copy();
        }
        // From a new stack: a crowd can be waiting, each of whom may claim in turn.
        earlier.get()
                .whenCompleteAsync(
                        (found, failure) -> {
                            if (failure != null || !leavesATurn(found, lookup.asker())) {
                                settle(mine, found, failure);
                            } else if (!mine.isCancelled()) {
                                CompletableFuture<Location> turn = locate(lookup);
                                turn.whenComplete((next, failed) -> settle(mine, next, failed));
                                mine.whenComplete((any, cancelled) -> turn.cancel(false));
                            }
                        },
                        factory.loops().get());
        return mine;
    }

    /** One refusal counts for all the links of its identity, since each turn reads the whole room. */
    private static boolean leavesATurn(Location found, @Nullable String asker) {
        return found instanceof Location.Refused refused
                ? !refused.asker().equals(asker)
                : found.equals(Location.NOWHERE);
    }

    private static void settle(CompletableFuture<Location> outcome, Location found, @Nullable Throwable failure) {
        if (failure != null) {
            outcome.completeExceptionally(failure);
        } else {
            outcome.complete(found);
        }
    }

    /** Gives the same outcome. A refusal is no failure of the store. */
    private <T> CompletableFuture<T> watch(String wanted, CompletableFuture<T> lookup) {
        return lookup.whenComplete((found, failure) -> {
            if (failure != null && Causes.find(failure, Denied.class).isEmpty()) {
                failedLookups.warn(() -> "The store cannot give " + wanted + ": " + Causes.describe(failure));
            }
        });
    }

    private RoomClaim claimOf(Lookup lookup) {
        Address address = lookup.address();
        RoomStore store = storeOf(lookup.definition());
        Consumer<HostedRoom> admit = room -> admit(address, room);
        return new RoomClaim(
                lifecycle,
                store,
                lookup,
                factory.quotas(),
                (here, sponsor) -> new RoomStarter(
                                factory,
                                lookup.definition(),
                                store,
                                here,
                                Objects.requireNonNullElse(lookup.creation(), Creation.PLAIN),
                                sponsor,
                                this::supervise,
                                admit,
                                room -> whenLeft(address, room),
                                () -> release)
                        .start());
    }

    private RoomStore storeOf(RoomDefinition definition) {
        return definition.type().durable() ? durable : passing;
    }

    /** When the work is done the room comes to rest, and then those who wait for the outcome hear. */
    private CompletableFuture<Location> finish(
            Address address, CompletableFuture<Location> outcome, CompletableFuture<Location> work) {
        work.whenComplete((found, failure) -> {
            lifecycle.rest(address, outcome);
            settle(outcome, found, failure);
        });
        return outcome;
    }

    /** On the room's thread, before it is set up. */
    private void supervise(HostedRoom room) {
        Address address = room.handle().address();
        room.supervisor.left.thenRun(() -> hosted.remove(address, room));
        synchronized (this) {
            hosted.put(address, room);
            if (!accepting) {
                room.execute(room.supervisor::handOver);
            }
        }
    }

    /** On the room's thread, once it is set up. */
    private void admit(Address address, HostedRoom room) {
        CompletableFuture<Location> gone = new CompletableFuture<>();
        room.supervisor.open(how -> lifecycle.leave(address, how));
        lifecycle.run(address, room, gone);
        finish(address, gone, whenLeft(address, room));
    }

    /** Keeps what the store could not be told, whether or not the room ever ran. */
    private CompletableFuture<Location> whenLeft(Address address, HostedRoom room) {
        return room.supervisor.left.thenApply(parked -> {
            lifecycle.keep(address, parked.orElse(null));
            return Location.NOWHERE;
        });
    }

    /** A store names a room again if it is not taken, as before this server accepts any. */
    @Override
    public void onDue(List<Address> rooms) {
        lifecycle.resting().forEach(this::claimDue);
        rooms.forEach(this::claimDue);
    }

    private CompletableFuture<Location> claimDue(Address address) {
        RoomDefinition definition = definitions.get(address.endpoint());
        return definition != null && lifecycle.phase(address).isAtRest()
                ? locate(Lookup.of(definition, address))
                : completedFuture(Location.NOWHERE);
    }

    @Override
    public CompletableFuture<byte[]> onCall(byte[] call) {
        return onCall.apply(call);
    }

    @Override
    public void onLapse() {
        List.copyOf(hosted.values()).forEach(room -> room.execute(room.runtime.loop()::serves));
    }

    @Override
    public void onGone(String node) {
        onNodeGone.accept(node);
    }
}
