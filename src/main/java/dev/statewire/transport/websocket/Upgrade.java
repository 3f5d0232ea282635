package dev.statewire.transport.websocket;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.handler.ssl.SslHandler;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** What both ends do to turn an HTTP connection into a WebSocket. */
final class Upgrade {
    /** From RFC 6455. */
    private static final String GUID = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

    private Upgrade() {}

    /** The {@code Sec-WebSocket-Accept} that answers a {@code Sec-WebSocket-Key}. */
    static String accept(String key) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-1").digest((key + GUID).getBytes(US_ASCII));
            return Base64.getEncoder().encodeToString(digest);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-1", e);
        }
    }

    /** The handlers that served HTTP, last first: a decoder that is removed passes its unread bytes down the line. */
    static List<ChannelHandler> httpHandlers(Channel socket) {
        List<ChannelHandler> handlers = new ArrayList<>();
        socket.pipeline().forEach(entry -> {
            if (!(entry.getValue() instanceof SslHandler)) {
                handlers.add(0, entry.getValue());
            }
        });
        return handlers;
    }
}
