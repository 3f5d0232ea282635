package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.quota.Quota;
import dev.statewire.room.quota.Quotas;
import dev.statewire.room.quota.Sponsor;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.store.RoomStorage;
import dev.statewire.store.RoomStore;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/**
 * One claim of a room: offers the store the copy that its last stay here left parked, asks who is to run it, and starts it if
 * that is this server. Whoever has asked pays for a room that is made or woken.
 */
record RoomClaim(
        Lifecycle<?> lifecycle,
        RoomStore store,
        Lookup lookup,
        Quotas quotas,
        BiFunction<RoomStore.Here, Sponsor, CompletableFuture<Location>> starter) {

    CompletableFuture<Location> run() {
        return offer().thenCompose(offered -> store.claim(lookup.address(), lookup.create(), lookup.here()))
                .thenCompose(this::take);
    }

    private CompletableFuture<Void> offer() {
        ParkedRoom parked = lifecycle.parked(lookup.address());
        if (parked == null) {
            return CompletableFuture.allOf();
        }
        return store.offer(parked.lease(), parked.number(), parked.checkpoint()).thenAccept(setAside -> {
            lifecycle.keep(lookup.address(), null);
            setAside.ifPresent(where -> {
                lookup.definition().metrics().setAside.increment();
                RoomLog.LOG.log(Level.ERROR, Text.escaped(RoomStore.twoCopies(lookup.address(), where)));
            });
        });
    }

    private CompletableFuture<Location> take(RoomStore.Place place) {
        if (!(place instanceof RoomStore.Here here)) {
            return completedFuture(
                    place instanceof RoomStore.Elsewhere owner ? new Location.Remote(owner) : Location.NOWHERE);
        }
        if (here.stored() == null
                && lookup.creation() == null) { // Whoever had it entered makes it, with their options.
            return giveBack(here).thenApply(gone -> Location.NOWHERE);
        }
        String asker = lookup.asker();
        // A room that was running goes on, whoever asks.
        boolean optional = here.stored() == null || here.wakeAtMs() != RoomStorage.AWAKE;
        if (asker == null || !optional) {
            return start(here, optional, Sponsor.NONE);
        }
        byte[] stored = here.stored();
        CompletableFuture<Sponsor> asked =
                Sponsor.of(quotas, asker, stored == null && store.saves(), stored == null ? 0 : stored.length);
        return asked.handle((sponsor, failure) ->
                        Optional.ofNullable(failure).flatMap(why -> Causes.find(why, Denied.class)))
                .thenCompose(denied -> denied.isEmpty()
                        ? start(here, true, asked.join())
                        : giveBack(here).thenApply(gone -> new Location.Refused(asker, denied.get())));
    }

    private CompletableFuture<Location> start(RoomStore.Here here, boolean optional, Sponsor sponsor) {
        int maxRooms = lookup.definition().limits().rooms();
        if (lifecycle.start(lookup.address(), optional ? maxRooms : Integer.MAX_VALUE)) {
            return starter.apply(here, sponsor);
        }
        sponsor.end();
        Denied full = quotas.refusals().deny(Quota.ROOMS, maxRooms, "the room " + lookup.address());
        return giveBack(here).thenCompose(gone -> failedFuture(full));
    }

    private CompletableFuture<Void> giveBack(RoomStore.Here here) {
        return here.stored() != null ? store.sleep(here.lease(), here.wakeAtMs(), null) : store.delete(here.lease());
    }
}
