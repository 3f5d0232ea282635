package dev.statewire.room.placement;

import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore.Lease;

/** What a room that has left could not tell the store. */
sealed interface Leftover {
    Lease lease();

    record Parked(Lease lease, Checkpoint checkpoint) implements Leftover {}

    record DeletePending(Lease lease) implements Leftover {}
}
