package dev.statewire.room.placement;

import dev.statewire.room.runtime.Reservations;
import java.util.Collection;

/** Tells the store, and this server, who is in one room. */
record SeatReporter(RoomLease room, Whereabouts whereabouts) implements Reservations.Listener {
    @Override
    public void onSeats(Collection<String> ids, boolean seated, int taken, int free) {
        room.store().count(room.lease(), taken);
        if (room.matched()) {
            room.store().seat(room.lease(), ids, seated, free);
        }
    }

    @Override
    public void onIdentities(Collection<String> identities, boolean present) {
        whereabouts.track(room.lease().address(), identities, present);
        room.store().track(room.lease(), identities, present);
    }

    @Override
    public void onMoved(Collection<String> identities) {
        whereabouts.track(room.lease().address(), identities, false);
    }
}
