package dev.statewire.room.placement;

import dev.statewire.room.Denied;
import dev.statewire.store.RoomStore;

/** Where a room turned out to be. */
public sealed interface Location {
    Location NOWHERE = new Nowhere();

    record Local(HostedRoom room) implements Location {}

    record Remote(RoomStore.Elsewhere owner) implements Location {}

    record Nowhere() implements Location {}

    /** The identity that asked may not start it. Another may. */
    record Refused(String asker, Denied why) implements Location {}
}
