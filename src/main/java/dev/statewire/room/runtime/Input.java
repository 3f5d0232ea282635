package dev.statewire.room.runtime;

import dev.statewire.endpoint.MessageType;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.session.Reason;
import dev.statewire.session.Undelivered;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Everything that makes a room's code run. Inputs pass one at a time, in order, through {@link InputQueue}. */
public sealed interface Input {
    /** For the log. */
    default String describe() {
        return getClass().getSimpleName();
    }

    record Created() implements Input {}

    record Restored() implements Input {}

    record Joined(Seat seat) implements Input {}

    /** The member's link died, or the member came back. */
    record Presence(Seat seat, boolean connected) implements Input {}

    /** A new client goes on as the member. */
    record TakenOver(Seat seat) implements Input {}

    record Left(Seat seat, Reason reason) implements Input {}

    /** From a member; {@code request} is the id to reply to, if it asked for a reply. */
    record Message(Seat from, MessageType type, Object message, long request) implements Input {
        @Override
        public String describe() {
            return type.name() + " from " + from.id();
        }
    }

    /** From offloaded work or from outside; or from the timer that it names. */
    record Event(Object data, @Nullable String timer) implements Input {
        public Event(Object data) {
            this(data, null);
        }

        @Override
        public String describe() {
            return "the event " + data.getClass().getSimpleName();
        }
    }

    /** From the backend or another room, as JSON. */
    record Called(String type, String body, Consumer<Reply> reply) implements Input {
        @Override
        public String describe() {
            return "the call " + type;
        }
    }

    /** One of the room's own calls has ended. */
    record Answered(Envelope call, Reply reply) implements Input {}

    record Tick() implements Input {}

    record Released(ReleaseFrame release) implements Input {}

    record Drained(Seat seat) implements Input {}

    record Failed(Seat seat, Undelivered<?> report) implements Input {}

    /** Completes a future that the room's code holds. A closure cannot be saved or replayed. */
    record Callback(Runnable callback) implements Input {}

    record Closed() implements Input {}
}
