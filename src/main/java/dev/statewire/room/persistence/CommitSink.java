package dev.statewire.room.persistence;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Where one room's commits and checkpoints go. Both calls go on trying, and give on the room's thread the size stored. */
public interface CommitSink {
    /** Whether it keeps them at all. */
    boolean saves();

    /**
     * Adds a {@link CommitBody}.
     *
     * @param large whether it is worth encoding on another thread
     */
    CompletableFuture<Integer> append(long number, Supplier<byte[]> body, boolean large);

    /** Puts a {@link CheckpointBody} in the place of the last, and of the commits up to this number. */
    CompletableFuture<Integer> save(long number, Supplier<byte[]> body);
}
