package dev.statewire.session.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.MessageType;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.session.Call.Outcome;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads the frames that carry a message or a reply, and passes each on once. */
final class Receiver {
    private final Session session;
    private final Messages messages;
    private final Receipts receipts;
    private final SessionListener listener;

    Receiver(Session session, Messages messages, Receipts receipts, SessionListener listener) {
        this.session = session;
        this.messages = messages;
        this.receipts = receipts;
        this.listener = listener;
    }

    void message(FrameReader frame, int maxBytes) throws Malformed {
        long id = id(frame);
        String name = frame.word();
        requireSize(frame, maxBytes);
        boolean reliable = frame.kind() != FrameKind.LOSSY;
        if (reliable ? !receipts.isNew(id, isOrdered(id)) : !receipts.addLossy(id)) {
            return;
        }
        long request = frame.kind() == FrameKind.REQ ? id : MessageId.NONE;
        MessageType type = messages.inbound().named(name);
        Object message = decode(frame, name, type);
        if (reliable) {
            add(id, message != null && listener.goesAhead(message), frame);
        }
        if (type != null && message != null) {
            listener.onMessage(type, message, request, frame.bodyLength());
        } else {
            session.reject(request, "cannot read a request of type " + Text.quoted(name));
        }
    }

    private void add(long id, boolean ahead, FrameReader frame) {
        receipts.add(id, ahead);
        if (!ahead) {
            listener.onCommitNeeded(frame.bodyLength() + Outgoing.OVERHEAD_BYTES);
        }
    }

    private @Nullable Object decode(FrameReader frame, String name, @Nullable MessageType type) throws Malformed {
        if (type == null) {
            listener.onUnreadable(name, frame, "the type " + Text.quoted(name) + " is not declared");
            return null;
        }
        try {
            return messages.decode(frame, type.javaType());
        } catch (IOException e) {
            listener.onUnreadable(name, frame, "not a valid " + name + ": " + Json.problem(e));
            return null;
        }
    }

    void reply(FrameReader frame, int maxBytes) throws Malformed {
        long id = id(frame);
        long request = frame.id();
        requireSize(frame, maxBytes);
        if (!receipts.isNew(id, isOrdered(id))) {
            return;
        }
        add(id, false, frame);
        PendingCall<?> call = session.takeCall(request);
        if (call == null) {
            return;
        }
        try {
            if (frame.kind() == FrameKind.ERR) {
                call.fail(Outcome.REJECTED, reasonIn(frame), listener);
            } else {
                boolean hasValue = frame.kind() == FrameKind.RES && call.answerType != Void.class;
                call.succeed(hasValue ? messages.decode(frame, call.answerType) : null, listener);
            }
        } catch (IOException e) {
            String problem = "the answer is not a valid " + call.answerType.getTypeName() + ": " + Json.problem(e);
            call.fail(Outcome.UNKNOWN, problem, listener);
            listener.onUnreadable(call.answerType.getTypeName(), frame, problem);
        }
    }

    private static String reasonIn(FrameReader rejection) throws IOException {
        Object json = Json.read(
                Json.mapper().readerFor(JsonNode.class),
                rejection.bytes(),
                rejection.bodyOffset(),
                rejection.bodyLength());
        return json instanceof JsonNode reason ? reason.asText() : "";
    }

    private long id(FrameReader frame) throws Malformed {
        long id = frame.id();
        if (id == FrameReader.NEXT && frame.kind() == FrameKind.LOSSY) {
            throw frame.malformed("it needs a channel and a number");
        }
        return id == FrameReader.NEXT ? receipts.next(Channel.ORDERED.id()) : id;
    }

    /** A channel that this side does not know, of a newer peer, is left to the order that the link gives. */
    private boolean isOrdered(long id) {
        int channel = MessageId.channel(id);
        return channel == Channel.ORDERED.id()
                || messages.inbound().channels().stream()
                        .anyMatch(known -> known.id() == channel && known.kind() == Channel.Kind.ORDERED);
    }

    private static void requireSize(FrameReader frame, int maxBytes) throws Malformed {
        if (frame.bodyLength() > maxBytes) {
            throw frame.malformed("its body of " + frame.bodyLength() + " bytes is over the limit of " + maxBytes);
        }
    }
}
