package dev.statewire.room.placement;

import dev.statewire.store.RoomStore.Lease;

/**
 * A room that lost its lease, as it was then. It waits in memory until the store can be offered it.
 *
 * @param number of the checkpoint
 */
record ParkedRoom(Lease lease, long number, byte[] checkpoint) {}
