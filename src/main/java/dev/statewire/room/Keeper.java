package dev.statewire.room;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.LocalStore;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Elsewhere;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.RoomStore.Nowhere;
import dev.statewire.store.RoomStore.Place;
import dev.statewire.transport.Loop;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings rooms to this server and sees them off. For each address one thing happens at a time: a claim, a run, or a
 * departure. Safe for any thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Failures go to whoever waits for the room.
final class Keeper implements RoomStore.Listener {
    private static final long DELETE_RETRY_NS = 5_000_000_000L;

    /** Where a room turned out to be: on this server, on another, or, with both null, nowhere. */
    record Found(@Nullable RoomHost<?, ?> host, @Nullable Elsewhere elsewhere) {
        static final Found NOWHERE = new Found(null, null);
    }

    /** What the store could not be told: a room's exact state, or, with null, that it has closed. */
    record Parked(Lease lease, @Nullable Checkpoint checkpoint) {}

    final Relays relays = new Relays();

    private final Shared shared;
    private final Directory directory;
    private final Map<String, Served<?, ?>> types;
    private final RoomStore durable;
    private final RoomStore passing = LocalStore.none();

    /** By address, the claim under way; or, for a room that runs or is leaving, the end of its departure. */
    private final Map<Address, CompletableFuture<Found>> busy = new HashMap<>();

    private final Map<Address, Parked> parked = new ConcurrentHashMap<>();
    private volatile boolean accepting;

    Keeper(Shared shared, Directory directory, Map<String, Served<?, ?>> types, RoomStore store) {
        this.shared = shared;
        this.directory = directory;
        this.types = types;
        this.durable = store;
    }

    RoomStore storeOf(Served<?, ?> served) {
        return served.type().durable() ? durable : passing;
    }

    void start() {
        accepting = true;
        durable.start(
                types.values().stream()
                        .filter(served -> served.type().durable())
                        .map(served -> served.endpoint().name())
                        .collect(Collectors.toSet()),
                this);
    }

    /** Hands over the rooms that are saved, and closes the others. */
    CompletableFuture<Void> stop() {
        durable.drain();
        synchronized (this) {
            accepting = false;
        }
        directory.hosts().forEach(host -> host.loop.execute(host.departure::handOver));
        return whenIdle()
                .thenRun(relays::closeAll)
                .thenCompose(idle -> CompletableFuture.allOf(parked.values().stream()
                        .filter(waiting -> waiting.checkpoint() == null)
                        .map(closed -> deleteAtLast(closed.lease()))
                        .toArray(CompletableFuture<?>[]::new)))
                .thenCompose(deleted -> durable.stop());
    }

    private CompletableFuture<Void> deleteAtLast(Lease closed) {
        return durable.reclaim(closed)
                .thenCompose(lease -> lease.map(durable::delete).orElseGet(CompletableFuture::allOf))
                .exceptionallyCompose(failure -> {
                    RoomLog.warn(
                            closed.address(), "has closed, but could not be deleted, and so will come back", failure);
                    return CompletableFuture.allOf();
                });
    }

    private synchronized CompletableFuture<Void> whenIdle() {
        return busy.isEmpty()
                ? CompletableFuture.allOf()
                : CompletableFuture.allOf(busy.values().toArray(CompletableFuture<?>[]::new))
                        .handle((none, failure) -> this)
                        .thenCompose(Keeper::whenIdle);
    }

    /**
     * Finds a room, and runs it if it falls to this server.
     *
     * @param here whether a room with no owner should come to this server
     */
    CompletableFuture<Found> find(Served<?, ?> served, Address address, boolean create, boolean here) {
        CompletableFuture<Found> mine = new CompletableFuture<>();
        CompletableFuture<Found> earlier;
        synchronized (this) {
            RoomHost<?, ?> host = directory.find(address);
            if (!accepting) {
                return failedFuture(new Denied(Code.UNAVAILABLE, "the server is stopped"));
            } else if (host != null) {
                return completedFuture(new Found(host, null));
            }
            earlier = busy.putIfAbsent(address, mine);
        }
        if (earlier != null) {
            // From a new stack: a crowd can be waiting, each of whom may claim in turn.
            return earlier.thenComposeAsync(
                    found -> found.equals(Found.NOWHERE) ? find(served, address, create, here) : completedFuture(found),
                    shared.loops().get());
        }
        claim(served, address, create, here).whenComplete((found, failure) -> {
            synchronized (this) {
                busy.remove(address, mine);
            }
            if (failure != null) {
                mine.completeExceptionally(failure);
            } else {
                mine.complete(found);
            }
        });
        return mine;
    }

    private CompletableFuture<Found> claim(Served<?, ?> served, Address address, boolean create, boolean here) {
        RoomStore store = storeOf(served);
        Parked waiting = parked.get(address);
        if (waiting == null) {
            return store.claim(address, create, here).thenCompose(place -> take(served, place));
        }
        return store.reclaim(waiting.lease()).thenCompose(lease -> {
            if (lease.isEmpty()) {
                parked.remove(address);
                return claim(served, address, create, here);
            }
            Checkpoint exact = waiting.checkpoint();
            parked.put(address, new Parked(lease.get(), exact));
            if (exact == null) {
                return store.delete(lease.get()).thenCompose(gone -> {
                    parked.remove(address);
                    return claim(served, address, create, here);
                });
            }
            return take(served, new Here(lease.get(), exact.toBytes(), exact.matched()))
                    .thenApply(found -> {
                        if (found.host() == null) {
                            parked.remove(address); // It could not be loaded, and is set aside.
                        }
                        return found;
                    });
        });
    }

    private CompletableFuture<Found> take(Served<?, ?> served, Place place) {
        if (!(place instanceof Here here)) {
            return completedFuture(place instanceof Nowhere ? Found.NOWHERE : new Found(null, (Elsewhere) place));
        } else if (here.checkpoint() == null && isOverLimit()) {
            String why = "the server is at its limit of " + shared.limits().rooms() + " rooms";
            return storeOf(served)
                    .delete(here.lease())
                    .thenCompose(gone -> failedFuture(new Denied(Code.UNAVAILABLE, why)));
        }
        return new Arrival<>(served, storeOf(served), here, shared, directory)
                .run(this::admit)
                .thenApply(host -> new Found(host.orElse(null), null));
    }

    private synchronized boolean isBusy(Address address) {
        return busy.containsKey(address);
    }

    private synchronized boolean isOverLimit() {
        return busy.size() > shared.limits().rooms();
    }

    /** On the room's thread, once it is set up. */
    private void admit(RoomHost<?, ?> host) {
        int seats = host.served.type().seats();
        CompletableFuture<Found> gone = new CompletableFuture<>();
        parked.remove(host.address);
        synchronized (this) {
            busy.put(host.address, gone);
            directory.add(host, seats);
            if (!accepting) {
                host.loop.execute(host.departure::handOver);
            }
        }
        host.departure.done.thenAccept(untold -> {
            untold.ifPresent(waiting -> parked.put(host.address, waiting));
            synchronized (this) {
                busy.remove(host.address);
            }
            gone.complete(Found.NOWHERE);
            retryDelete(host.served, host.address, host.loop);
        });
    }

    /** Until a closed room's checkpoint is gone, a restart would bring the room back. */
    private void retryDelete(Served<?, ?> served, Address address, Loop loop) {
        Parked waiting = parked.get(address);
        if (accepting && waiting != null && waiting.checkpoint() == null) {
            loop.schedule(
                    DELETE_RETRY_NS,
                    () -> find(served, address, false, true)
                            .whenComplete((found, failure) -> retryDelete(served, address, loop)));
        }
    }

    @Override
    public void onDue(List<Address> rooms) {
        for (Address address :
                Stream.concat(parked.keySet().stream(), rooms.stream()).toList()) {
            Served<?, ?> served = types.get(address.endpoint());
            if (served != null && !isBusy(address)) {
                find(served, address, false, true);
            }
        }
    }

    @Override
    public void onLapse() {
        directory.hosts().forEach(host -> host.loop.execute(() -> host.serves(host.loop.nowNs())));
    }

    @Override
    public void onGone(String node) {
        relays.close(node);
    }
}
