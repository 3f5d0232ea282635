package dev.statewire.room.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.MessageTypes;
import dev.statewire.internal.Text;
import dev.statewire.room.Answer;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Refusal;
import java.lang.reflect.Type;

/**
 * How a call has ended for good.
 *
 * @param text JSON if it was answered, and otherwise the reason
 */
public record Reply(Outcome outcome, String text) {
    public static final Reply ACKNOWLEDGED = new Reply(Outcome.ACKNOWLEDGED, "");
    /** For a room that was to be made, and that another request has made. */
    public static final Reply EXISTS = rejected("the room exists");

    public static Reply rejected(String reason) {
        return new Reply(Outcome.REJECTED, reason);
    }

    public static Reply noRoom(Address room) {
        return new Reply(Outcome.NOT_SENT, "there is no room " + Text.quoted(room.toString()));
    }

    public boolean succeeded() {
        return outcome == Outcome.ANSWERED || outcome == Outcome.ACKNOWLEDGED;
    }

    /** As the reply to a call of which an earlier attempt may have arrived. */
    public Reply toRepeat() {
        return outcome == Outcome.NOT_SENT
                ? new Reply(Outcome.UNKNOWN, "the room has closed, and may have handled the call first")
                : this;
    }

    /** For another server. */
    public byte[] toBytes() {
        return (outcome + "\n" + text).getBytes(UTF_8);
    }

    public static Reply read(byte[] bytes) {
        String[] parts = new String(bytes, UTF_8).split("\n", 2);
        return new Reply(Outcome.valueOf(parts[0]), parts[1]);
    }

    /** With its value read as the answer to this type of call. */
    public Answer<Object> toAnswer(Address from, Class<?> callType) {
        Type type = requireNonNull(MessageTypes.answerOf(callType));
        if (outcome != Outcome.ANSWERED) {
            return new Answer<>(from, outcome, null, text);
        }
        try {
            return new Answer<>(from, outcome, type == Void.class ? null : Envelope.decode(text, type), "");
        } catch (Refusal unreadable) {
            return new Answer<>(from, Outcome.UNKNOWN, null, "the answer is " + unreadable.getMessage());
        }
    }
}
