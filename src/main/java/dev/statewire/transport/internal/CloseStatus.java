package dev.statewire.transport.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CodingErrorAction;

/**
 * What a WebSocket's close says.
 *
 * @param reason is cut to what a close frame holds
 */
public record CloseStatus(int code, String reason) {
    private static final int MAX_REASON_BYTES = 123;

    public CloseStatus {
        ByteBuffer kept = ByteBuffer.allocate(MAX_REASON_BYTES);
        UTF_8.newEncoder().onMalformedInput(CodingErrorAction.REPLACE).encode(CharBuffer.wrap(reason), kept, true);
        reason = UTF_8.decode(kept.flip()).toString();
    }
}
