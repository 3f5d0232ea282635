package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.room.Denied;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Lease;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One claim of a room: settles what its last stay here left over, asks the store who is to run it, and starts it if
 * that is this server.
 *
 * @param maxRooms past which no new room is made
 */
record RoomClaim(
        Lifecycle<?> lifecycle,
        RoomStore store,
        Address address,
        int maxRooms,
        Function<RoomStore.Here, CompletableFuture<Location>> starter) {
    /** @param here whether a room with no owner should come to this server */
    CompletableFuture<Location> run(boolean create, boolean here) {
        return reclaim()
                .thenCompose(parked -> parked.isPresent()
                        ? start(parked.get())
                        : store.claim(address, create, here).thenCompose(this::take));
    }

    /** Gives a parked room under a new lease. A closed one is deleted, and one that another server has run is dropped. */
    CompletableFuture<Optional<RoomStore.Here>> reclaim() {
        Leftover left = lifecycle.leftover(address);
        if (left == null) {
            return completedFuture(Optional.empty());
        }
        return store.reclaim(left.lease()).thenCompose(renewed -> {
            if (renewed.isEmpty()) {
                return completedFuture(forget(Optional.empty()));
            }
            Lease lease = renewed.get();
            if (left instanceof Leftover.Parked parked) {
                Checkpoint exact = parked.checkpoint();
                lifecycle.keep(address, new Leftover.Parked(lease, exact));
                return completedFuture(Optional.of(new RoomStore.Here(lease, exact.toBytes(), exact.matched())));
            }
            lifecycle.keep(address, new Leftover.DeletePending(lease));
            return store.delete(lease).thenApply(gone -> forget(Optional.empty()));
        });
    }

    private <T> T forget(T result) {
        lifecycle.keep(address, null);
        return result;
    }

    private CompletableFuture<Location> take(RoomStore.Place place) {
        if (!(place instanceof RoomStore.Here here)) {
            return completedFuture(
                    place instanceof RoomStore.Elsewhere owner ? new Location.Remote(owner) : Location.NOWHERE);
        } else if (here.checkpoint() == null && lifecycle.exceeds(maxRooms)) {
            String why = "the server is at its limit of " + maxRooms + " rooms";
            return store.delete(here.lease()).thenCompose(gone -> failedFuture(new Denied(Code.UNAVAILABLE, why)));
        }
        return start(here);
    }

    private CompletableFuture<Location> start(RoomStore.Here here) {
        lifecycle.start(address);
        return starter.apply(here)
                .thenApply(found ->
                        found instanceof Location.Local || lifecycle.leftover(address) instanceof Leftover.DeletePending
                                ? found
                                : forget(found));
    }
}
