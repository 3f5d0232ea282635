package dev.statewire.room.call;

import java.util.concurrent.CompletableFuture;

/** Takes calls to their rooms, on any server. Safe for any thread. */
@FunctionalInterface
public interface CallSender {
    /** For a room that runs by itself, as in a replay. */
    CallSender NONE = call -> new CompletableFuture<>();

    /** Tries for a while. The result fails if the call may yet succeed, under the same key. */
    CompletableFuture<Reply> send(Envelope call);
}
