package dev.statewire.room.placement;

import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Lease;

/**
 * What lets this server run one room, and write to its store.
 *
 * @param epoch changes only when the room is restored after a crash
 * @param matched whether it was made for clients who ask for any room. A room that someone named is never handed out.
 */
record RoomLease(RoomStore store, Lease lease, long epoch, boolean matched) {
    byte[] checkpoint(long number, boolean last, byte[] body) {
        return new Checkpoint(lease.address(), number, epoch, matched, last, body).toBytes();
    }
}
