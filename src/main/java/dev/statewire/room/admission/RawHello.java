package dev.statewire.room.admission;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.internal.Json;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.transport.internal.RawRequest;
import org.jspecify.annotations.Nullable;

/**
 * A raw client's request as a hello, which the server writes for it. So it meets the checks of any join, here and on the
 * node that it is passed on to; one that serves no raw WebSockets refuses it.
 */
final class RawHello {
    private static final String RAW = "raw";
    private static final String TEXT = "raw-text";
    private static final String CHANNELS = "raw-channels";

    private RawHello() {}

    /** @param key from which a guest's id is made; null to have one drawn */
    static byte[] frame(RawRequest request, @Nullable String key) {
        ObjectNode hello = Json.mapper()
                .createObjectNode()
                .put("wire", Handshake.WIRE_VERSION)
                .put("token", request.token())
                .put("key", key);
        ArrayNode can = hello.putArray("can").add(RAW);
        if (request.text()) {
            can.add(TEXT);
        }
        if (request.channels()) {
            can.add(CHANNELS);
        }
        return Handshake.frame(FrameKind.HELLO, hello);
    }

    /** What another node asks for, which always waits to hear that its client is in. Null for a session's hello. */
    static @Nullable RawRequest relayed(Hello hello) {
        return hello.can(RAW) ? new RawRequest(hello.token(), hello.can(TEXT), hello.can(CHANNELS), true) : null;
    }
}
