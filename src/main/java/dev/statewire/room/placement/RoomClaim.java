package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.runtime.Metrics;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.session.Reason.Code;
import dev.statewire.store.RoomStorage;
import dev.statewire.store.RoomStore;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One claim of a room: offers the store the copy that its last stay here left parked, asks who is to run it, and starts it if
 * that is this server.
 *
 * @param maxRooms past which no room is made or woken
 */
record RoomClaim(
        Lifecycle<?> lifecycle,
        RoomStore store,
        Address address,
        int maxRooms,
        Metrics metrics,
        Function<RoomStore.Here, CompletableFuture<Location>> starter) {
    /** @param here whether a room with no owner should come to this server */
    CompletableFuture<Location> run(boolean create, boolean here) {
        return offer().thenCompose(offered -> store.claim(address, create, here))
                .thenCompose(this::take);
    }

    private CompletableFuture<Void> offer() {
        ParkedRoom parked = lifecycle.parked(address);
        if (parked == null) {
            return CompletableFuture.allOf();
        }
        return store.offer(parked.lease(), parked.number(), parked.checkpoint()).thenAccept(setAside -> {
            lifecycle.keep(address, null);
            setAside.ifPresent(where -> {
                metrics.setAside.increment();
                RoomLog.LOG.log(Level.ERROR, Text.escaped(RoomStore.twoCopies(address, where)));
            });
        });
    }

    private CompletableFuture<Location> take(RoomStore.Place place) {
        if (!(place instanceof RoomStore.Here here)) {
            return completedFuture(
                    place instanceof RoomStore.Elsewhere owner ? new Location.Remote(owner) : Location.NOWHERE);
        }
        byte[] stored = here.stored();
        boolean sleeps = here.wakeAtMs() != RoomStorage.AWAKE;
        if (!lifecycle.start(address, stored == null || sleeps ? maxRooms : Integer.MAX_VALUE)) {
            String why = "the server is at its limit of " + maxRooms + " rooms";
            return (stored != null ? store.sleep(here.lease(), here.wakeAtMs(), stored) : store.delete(here.lease()))
                    .thenCompose(gone -> failedFuture(new Denied(Code.UNAVAILABLE, why)));
        }
        return starter.apply(here);
    }
}
