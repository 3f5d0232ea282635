package dev.statewire.transport.websocket;

import dev.statewire.internal.Utf8;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Makes messages of one link's data frames. Netty's aggregator would keep a buffer for each fragment, so that a few
 * kilobytes of them could hold a hundred.
 */
final class Reassembly {
    private static final byte[] NONE = {};

    private final int maxBytes;
    private byte[] fragments = NONE;
    private int length;
    private boolean text;

    Reassembly(int maxBytes) {
        this.maxBytes = maxBytes;
    }

    /** The whole message, if this is its last frame. Throws, with the code to close with, for one that must be refused. */
    byte @Nullable [] add(WebSocketFrame frame) {
        ByteBuf part = frame.content();
        int more = part.readableBytes();
        if (!(frame instanceof ContinuationWebSocketFrame)) {
            text = frame instanceof TextWebSocketFrame;
        }
        if (more > maxBytes - length) {
            throw new CorruptedWebSocketFrameException(
                    WebSocketCloseStatus.MESSAGE_TOO_BIG, "a message is over the limit of " + maxBytes + " bytes");
        } else if (length + more > fragments.length) {
            fragments = Arrays.copyOf(fragments, Math.min(maxBytes, Math.max(length + more, 2 * length)));
        }
        part.getBytes(part.readerIndex(), fragments, length, more);
        length += more;
        if (!frame.isFinalFragment()) {
            return null;
        }
        byte[] whole = length == fragments.length ? fragments : Arrays.copyOf(fragments, length);
        clear();
        if (text && !Utf8.isValid(whole, 0, whole.length)) {
            throw new CorruptedWebSocketFrameException(
                    WebSocketCloseStatus.INVALID_PAYLOAD_DATA, "a text message is not UTF-8");
        }
        return whole;
    }

    /** Of the last message. */
    boolean isText() {
        return text;
    }

    int heldBytes() {
        return fragments.length;
    }

    void clear() {
        fragments = NONE;
        length = 0;
    }
}
