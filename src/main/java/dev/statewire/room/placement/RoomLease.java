package dev.statewire.room.placement;

import dev.statewire.room.persistence.CheckpointSink;
import dev.statewire.room.runtime.Reservations;
import dev.statewire.store.Checkpoint;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Lease;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * What lets this server run one room, and write to its store.
 *
 * @param epoch changes only when the room goes back to a checkpoint
 * @param matched whether it was made for clients who ask for any room. A room that someone named is never handed out.
 */
record RoomLease(RoomStore store, Lease lease, long epoch, boolean matched)
        implements CheckpointSink, Reservations.Listener {
    Checkpoint checkpoint(boolean last, byte[] body) {
        return new Checkpoint(lease.address(), epoch, matched, last, body);
    }

    @Override
    public boolean saves() {
        return store.saves();
    }

    @Override
    public Executor executor() {
        return store.executor();
    }

    @Override
    public CompletableFuture<Void> save(byte[] body, int members) {
        return store.save(lease, checkpoint(false, body).toBytes(), members);
    }

    @Override
    public void onSeats(Collection<String> ids, boolean seated, int free) {
        if (matched) {
            store.seat(lease, ids, seated, free);
        }
    }
}
