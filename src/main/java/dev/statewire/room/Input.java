package dev.statewire.room;

import dev.statewire.endpoint.MessageType;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.session.Reason;
import dev.statewire.session.Undelivered;
import org.jspecify.annotations.Nullable;

/** Everything that makes a room's code run. Inputs pass one at a time, in order, through {@link Door}. */
sealed interface Input<U, D> {
    record Created<U, D>() implements Input<U, D> {}

    record Restored<U, D>() implements Input<U, D> {}

    record Joined<U, D>(Member<U, D> member) implements Input<U, D> {}

    /** The member's link died, or the member came back. */
    record Presence<U, D>(Member<U, D> member, boolean connected) implements Input<U, D> {}

    record Left<U, D>(Member<U, D> member, Reason reason) implements Input<U, D> {}

    /** From a member; {@code request} is the id to reply to, if it asked for a reply. */
    record Message<U, D>(Member<U, D> from, MessageType type, Object message, long request) implements Input<U, D> {}

    /** From offloaded work or from outside; or from the timer that it names. */
    record Event<U, D>(Object data, @Nullable String timer) implements Input<U, D> {
        Event(Object data) {
            this(data, null);
        }
    }

    record Tick<U, D>() implements Input<U, D> {}

    record Released<U, D>(ReleaseFrame release) implements Input<U, D> {}

    record Drained<U, D>(Member<U, D> member) implements Input<U, D> {}

    record Failed<U, D>(Member<U, D> member, Undelivered<D> report) implements Input<U, D> {}

    /** Completes a future that the room's code holds. A closure cannot be saved or replayed. */
    record Callback<U, D>(Runnable callback) implements Input<U, D> {}

    record Closed<U, D>() implements Input<U, D> {}
}
