package dev.statewire.room.runtime;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.room.Recording;
import java.util.concurrent.CompletableFuture;

/**
 * What a running room reports, on its thread: that it changes, and that something wants to go out. This is all that the
 * runtime knows of being stored. Each method does nothing unless it is overridden.
 */
public interface RoomObserver {
    RoomObserver NONE = new RoomObserver() {};

    /** The room's code is about to run, and may change anything. */
    default void beforeInput(Input input) {}

    /** All that the input did is done. */
    default void afterInput() {}

    /** Something that the room keeps has changed with no input. */
    default void onChange() {}

    /** Something waits at the {@link OutputGate}. */
    default void onCommitNeeded() {}

    /** The room is ending on this server. Its members have yet to leave. */
    default void onEnd() {}

    /** See {@link dev.statewire.room.RoomHandle#record}. */
    default CompletableFuture<Recording> record() {
        return failedFuture(new IllegalStateException("this room cannot be recorded"));
    }

    default void stopRecording() {}
}
