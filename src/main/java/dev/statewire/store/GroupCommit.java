package dev.statewire.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Gives one write of the storage all that waits from all rooms. It has no timer: what comes during one write makes up the
 * next. Each room has at most a commit and a checkpoint here. Safe for any thread.
 */
final class GroupCommit {
    private record Waiting(RoomStore.Lease lease, RoomStorage.Write write, CompletableFuture<Void> done) {}

    private final RoomStorage storage;
    private final Executor disk;

    /** Guarded by this object's monitor. */
    private List<Waiting> waiting = new ArrayList<>();

    /** @param disk runs one task at a time */
    GroupCommit(RoomStorage storage, Executor disk) {
        this.storage = storage;
        this.disk = disk;
    }

    /** Completes on the disk's thread. It fails, and writes nothing, if the lease has ended by then. */
    CompletableFuture<Void> add(RoomStore.Lease lease, RoomStorage.Write write) {
        Waiting one = new Waiting(lease, write, new CompletableFuture<>());
        boolean first;
        synchronized (this) {
            first = waiting.isEmpty();
            waiting.add(one);
        }
        if (first) {
            disk.execute(this::write);
        }
        return one.done();
    }

    private synchronized List<Waiting> take() {
        List<Waiting> batch = waiting;
        waiting = new ArrayList<>();
        return batch;
    }

    @SuppressWarnings("NullAway") // A Void has no other value.
    private void write() {
        List<Waiting> batch = take();
        batch.removeIf(one ->
                !one.lease().isHeld(0) && one.done().completeExceptionally(new IOException("the lease has ended")));
        try {
            storage.write(batch.stream().map(Waiting::write).toList());
            batch.forEach(one -> one.done().complete(null));
        } catch (IOException | RuntimeException e) {
            batch.forEach(one -> one.done().completeExceptionally(e));
        }
    }
}
