package dev.statewire.room;

import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Reason;
import dev.statewire.session.Status;
import dev.statewire.session.internal.Outgoing;

/** Everything that makes a room's code run. Inputs pass one at a time, in order, through {@link Door}. */
sealed interface Input<U, D> {
    record Created<U, D>() implements Input<U, D> {}

    record Joined<U, D>(Member<U, D> member) implements Input<U, D> {}

    /** The member's link died, or the member came back. */
    record Presence<U, D>(Member<U, D> member, boolean connected) implements Input<U, D> {}

    record Left<U, D>(Member<U, D> member, Reason reason) implements Input<U, D> {}

    /** From a member; {@code request} is the id to reply to, if it asked for a reply. */
    record Message<U, D>(Member<U, D> from, MessageType type, Object message, long request) implements Input<U, D> {}

    /** From a timer, from offloaded work, or from outside. */
    record Event<U, D>(Object data) implements Input<U, D> {}

    record Tick<U, D>() implements Input<U, D> {}

    record Drained<U, D>(Member<U, D> member) implements Input<U, D> {}

    record Failed<U, D>(Member<U, D> member, Outgoing message, Status status, String problem) implements Input<U, D> {}

    /** Completes a future that the room's code holds. */
    record Callback<U, D>(Runnable callback) implements Input<U, D> {}

    record Closed<U, D>() implements Input<U, D> {}
}
