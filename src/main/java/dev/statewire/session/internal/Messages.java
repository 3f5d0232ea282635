package dev.statewire.session.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.MessageType;
import dev.statewire.endpoint.MessageTypes;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An endpoint as one side sees it: what it sends, what it receives, and how both are encoded. */
public record Messages(MessageTypes outbound, MessageTypes inbound, Codec codec) {
    private static final byte[] NOTHING = new byte[0];
    private static final int MAX_REASON_CHARS = 1000;

    /** Encodes a message. Throws {@link IllegalArgumentException} if its type is not declared, or the codec cannot write it */
    public Outgoing message(Object message) {
        if (outbound.isRaw() && message instanceof Bytes raw) {
            return new Outgoing(FrameKind.LOSSY, outbound.channel(raw.channel()), NOTHING, raw.data(), true);
        }
        MessageType type = outbound.of(message);
        return encode(type.channel().isReliable() ? FrameKind.MSG : FrameKind.LOSSY, type, message);
    }

    Outgoing encode(FrameKind kind, MessageType type, Object message) {
        byte[] body = encode(message, type.javaType());
        Outgoing encoded = new Outgoing(kind, type.channel(), type.name().getBytes(UTF_8), body, isCounted(body));
        encoded.namesEntities = type.namesEntities();
        return encoded;
    }

    /** @param value null acknowledges */
    Outgoing answer(long request, @Nullable Object value, @Nullable MessageType asked) {
        if (value == null) {
            return reply(FrameKind.OK, request, NOTHING, false);
        }
        byte[] body = encode(value, asked == null || asked.answer() == null ? value.getClass() : asked.answer());
        Outgoing answer = reply(FrameKind.RES, request, body, isCounted(body));
        answer.namesEntities = asked != null && asked.namesEntities();
        return answer;
    }

    Outgoing rejection(long request, String reason) {
        String brief = reason.substring(0, Math.min(reason.length(), MAX_REASON_CHARS));
        return reply(FrameKind.ERR, request, Json.bytes(brief), false);
    }

    private Outgoing reply(FrameKind kind, long request, byte[] body, boolean counted) {
        Outgoing reply = new Outgoing(kind, outbound.control(), NOTHING, body, counted);
        reply.request = request;
        return reply;
    }

    private byte[] encode(Object value, Type type) {
        try {
            return codec.encode(value, type);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot encode " + type.getTypeName() + ": " + Json.problem(e), e);
        }
    }

    private boolean isCounted(byte[] body) {
        if (!codec.name().equals("json")) {
            return true;
        }
        for (byte b : body) {
            if (b == '\n') {
                return true;
            }
        }
        return false;
    }

    /** The body of the reader's frame. */
    Object decode(FrameReader frame, Type type) throws IOException {
        try {
            return codec.decode(frame.bytes(), frame.bodyOffset(), frame.bodyLength(), type);
        } catch (RuntimeException e) {
            throw new IOException(e);
        }
    }

    /** A copy of a message that was to be sent. Buffers keep the bytes alone, since those are what limits count. */
    public Object recover(Outgoing message) {
        MessageType type = Objects.requireNonNull(outbound.named(new String(message.name, UTF_8)));
        try {
            return codec.decode(message.body, 0, message.body.length, type.javaType());
        } catch (IOException e) {
            throw new IllegalStateException("the codec cannot read the " + type.name() + " that it wrote", e);
        }
    }
}
