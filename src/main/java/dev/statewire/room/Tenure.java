package dev.statewire.room;

import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;

/**
 * What lets this server run one room.
 *
 * @param epoch changes only when the room goes back to a checkpoint
 * @param matched whether it was made for clients who ask for any room. A room that someone named is never handed out.
 */
record Tenure(RoomStore store, RoomStore.Lease lease, long epoch, boolean matched) {
    Checkpoint checkpoint(boolean last, byte[] body) {
        return new Checkpoint(lease.address(), epoch, matched, last, body);
    }
}
