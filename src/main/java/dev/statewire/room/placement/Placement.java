package dev.statewire.room.placement;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.Denied;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.LocalStore;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.Loop;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds rooms, brings to this server those that fall to it, and sees them off when it stops. Safe for any thread. */
@SuppressWarnings("FutureReturnValueIgnored") // Failures go to whoever waits for the room.
public final class Placement implements RoomStore.Listener {
    private static final long DELETE_RETRY_NS = 5_000_000_000L;

    private final Map<String, RoomDefinition> definitions;
    private final RoomFactory factory;
    private final RoomStore durable;
    private final RoomStore passing = LocalStore.none();
    private final Consumer<String> onNodeGone;
    private final Lifecycle<HostedRoom> lifecycle = new Lifecycle<>();

    /** Changed under this object's monitor, so that a stop misses no room. */
    private volatile boolean accepting;

    /** What the store named before rooms were accepted. Guarded by the same monitor. */
    private List<Address> dueAtStart = List.of();

    /** What new rooms start with; null before the first. */
    private volatile @Nullable ReleaseFrame release;

    /** @param definitions by their endpoints' names */
    public Placement(
            Map<String, RoomDefinition> definitions,
            RoomFactory factory,
            RoomStore store,
            Consumer<String> onNodeGone) {
        this.definitions = definitions;
        this.factory = factory;
        this.durable = store;
        this.onNodeGone = onNodeGone;
    }

    /** Takes no room unless the store has started, which may be another server's. */
    public void start() {
        Set<String> saved = definitions.values().stream()
                .filter(definition -> definition.type().durable())
                .map(definition -> definition.endpoint().name())
                .collect(Collectors.toSet());
        List<Address> due;
        synchronized (this) {
            dueAtStart = List.of();
            durable.start(saved, this);
            accepting = true;
            due = dueAtStart;
        }
        onDue(due);
    }

    /** Hands over the rooms that are saved, and closes the others. */
    public CompletableFuture<Void> drain() {
        durable.drain();
        synchronized (this) {
            accepting = false;
        }
        rooms().forEach(room -> room.execute(room.supervisor::handOver));
        return whenAtRest();
    }

    private CompletableFuture<Void> whenAtRest() {
        List<CompletableFuture<Location>> underWay = lifecycle.underWay();
        return underWay.isEmpty()
                ? CompletableFuture.allOf()
                : settled(underWay).thenCompose(none -> whenAtRest());
    }

    /** After {@link #drain}. Tries once more to delete the rooms that have closed, and lets go of the store. */
    public CompletableFuture<Void> stop() {
        return settled(lifecycle.resting().stream()
                        .filter(address -> lifecycle.phase(address) == Phase.DELETE_PENDING)
                        .map(this::deleteAtLast)
                        .toList())
                .thenCompose(none -> durable.stop());
    }

    private CompletableFuture<Location> deleteAtLast(Address address) {
        CompletableFuture<Location> mine = new CompletableFuture<>();
        lifecycle.claim(address, mine);
        RoomClaim claim = claimOf(requireNonNull(definitions.get(address.endpoint())), address);
        return finish(address, mine, claim.reclaim().thenApply(none -> Location.NOWHERE))
                .exceptionally(failure -> {
                    RoomLog.warn(address, "has closed, but could not be deleted, and so will come back", failure);
                    return Location.NOWHERE;
                });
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

    /** Gives it to every room, present and future. */
    public void publish(ReleaseFrame next) {
        release = next;
        rooms().forEach(room -> room.execute(() -> room.runtime.releases().offer(release, false)));
    }

    /** Chooses a room for a client who asks for any. */
    public CompletableFuture<Optional<Address>> match(RoomDefinition definition, RoomStore.Seeker seeker) {
        return storeOf(definition).match(seeker);
    }

    /** Makes a room unless it exists, and keeps it while it is empty. Gives nothing if another server runs it. */
    public CompletableFuture<Optional<HostedRoom>> pin(RoomDefinition definition, Address address) {
        return locate(definition, address, true, true).thenCompose(found -> {
            if (!(found instanceof Location.Local local)) {
                return found instanceof Location.Remote ? completedFuture(Optional.empty()) : pin(definition, address);
            }
            return local.room().runtime.pin()
                    ? completedFuture(Optional.of(local.room()))
                    : local.room().supervisor.left.thenCompose(gone -> pin(definition, address));
        });
    }

    /**
     * Finds a room, and runs it if it falls to this server.
     *
     * @param here whether a room with no owner should come to this server
     */
    public CompletableFuture<Location> locate(
            RoomDefinition definition, Address address, boolean create, boolean here) {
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
            return finish(address, mine, claimOf(definition, address).run(create, here));
        }
        // From a new stack: a crowd can be waiting, each of whom may claim in turn.
        return earlier.get()
                .thenComposeAsync(
                        found -> found.equals(Location.NOWHERE)
                                ? locate(definition, address, create, here)
                                : completedFuture(found),
                        factory.loops().get());
    }

    private RoomClaim claimOf(RoomDefinition definition, Address address) {
        RoomStore store = storeOf(definition);
        Consumer<HostedRoom> admit = room -> admit(definition, address, room);
        return new RoomClaim(
                lifecycle,
                store,
                address,
                definition.limits().rooms(),
                here -> new RoomStarter(
                                factory,
                                definition,
                                store,
                                here,
                                admit,
                                room -> whenLeft(definition, address, room),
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
            if (failure != null) {
                outcome.completeExceptionally(failure);
            } else {
                outcome.complete(found);
            }
        });
        return outcome;
    }

    /** On the room's thread, once it is set up. */
    private void admit(RoomDefinition definition, Address address, HostedRoom room) {
        CompletableFuture<Location> gone = new CompletableFuture<>();
        room.supervisor.open(how -> lifecycle.leave(address, how));
        synchronized (this) {
            lifecycle.run(address, room, gone);
            if (!accepting) {
                room.execute(room.supervisor::handOver);
            }
        }
        finish(address, gone, whenLeft(definition, address, room));
    }

    /** Keeps what the store could not be told, whether or not the room ever ran. */
    private CompletableFuture<Location> whenLeft(RoomDefinition definition, Address address, HostedRoom room) {
        return room.supervisor.left.thenApply(untold -> {
            lifecycle.keep(address, untold.orElse(null));
            retryDelete(definition, address, room.joins().thread());
            return Location.NOWHERE;
        });
    }

    private void retryDelete(RoomDefinition definition, Address address, Loop loop) {
        if (accepting && lifecycle.leftover(address) instanceof Leftover.DeletePending) {
            loop.schedule(
                    DELETE_RETRY_NS,
                    () -> locate(definition, address, false, true)
                            .whenComplete((found, failure) -> retryDelete(definition, address, loop)));
        }
    }

    @Override
    public void onDue(List<Address> rooms) {
        synchronized (this) {
            if (!accepting) {
                dueAtStart = rooms;
                return;
            }
        }
        for (Address address :
                Stream.concat(lifecycle.resting().stream(), rooms.stream()).toList()) {
            RoomDefinition definition = definitions.get(address.endpoint());
            if (definition != null && lifecycle.phase(address).isAtRest()) {
                locate(definition, address, false, true);
            }
        }
    }

    @Override
    public void onLapse() {
        rooms().forEach(room -> room.execute(room.runtime.loop()::serves));
    }

    @Override
    public void onGone(String node) {
        onNodeGone.accept(node);
    }
}
