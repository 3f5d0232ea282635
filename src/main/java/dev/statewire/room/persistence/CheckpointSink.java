package dev.statewire.room.persistence;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Where one room's checkpoints go. */
public interface CheckpointSink {
    /** Whether it keeps them at all. */
    boolean saves();

    /** Where they are encoded. */
    Executor executor();

    /** Replaces the room's checkpoint with this {@link CheckpointBody}. */
    CompletableFuture<Void> save(byte[] body, int members);
}
