package dev.statewire.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The client's end of a WebSocket on loopback, at one system call for each read and each write. It sends short text
 * messages only, and takes no fragments. Used on its selector's thread.
 */
final class LeanSocket {
    private static final int FINAL = 0x80;
    private static final int MASKED = 0x80;
    private static final int TEXT = 1;
    private static final int BINARY = 2;
    private static final int PING = 9;
    private static final int PONG = 10;

    /** Above this, a length takes more than its one byte. */
    private static final int SHORT_BYTES = 125;

    private static final int LENGTH_IN_TWO_BYTES = 126;

    @FunctionalInterface
    interface Listener {
        /** The message is what remains of the buffer, which is the listener's until it returns. */
        void onMessage(ByteBuffer message) throws IOException;
    }

    private final SocketChannel channel;

    /** Holds the longest message whose length fits two bytes, with its header. */
    private final ByteBuffer in = ByteBuffer.allocateDirect(0xffff + 4);

    private final ByteBuffer out = ByteBuffer.allocateDirect(SHORT_BYTES + 6);

    /** Returns when the server has agreed to the upgrade. */
    LeanSocket(int port, String path) throws IOException {
        channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.write(US_ASCII.encode("GET " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\n"
                + "Upgrade: websocket\r\nConnection: Upgrade\r\n"
                + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"));
        String reply = "";
        while (!reply.endsWith("\r\n\r\n")) {
            fill();
            reply += US_ASCII.decode(in.flip());
            in.clear();
        }
        if (!reply.startsWith("HTTP/1.1 101")) {
            throw new IOException("the upgrade was refused: " + reply);
        }
    }

    void register(Selector selector, Object attachment) throws IOException {
        channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, attachment);
    }

    /** Sends text in ASCII. */
    void send(CharSequence text) throws IOException {
        send(TEXT, text);
    }

    private void send(int opcode, CharSequence payload) throws IOException {
        int mask = ThreadLocalRandom.current().nextInt();
        out.clear()
                .put((byte) (FINAL | opcode))
                .put((byte) (MASKED | payload.length()))
                .putInt(mask);
        for (int i = 0; i < payload.length(); i++) {
            out.put((byte) (payload.charAt(i) ^ (mask >> (24 - 8 * (i % 4)))));
        }
        channel.write(out.flip());
        if (out.hasRemaining()) {
            throw new IOException("the server does not read");
        }
    }

    /** Reads once, and hands over each message that is now whole. */
    void read(Listener listener) throws IOException {
        fill();
        int end = in.flip().limit();
        while (in.remaining() >= 2) {
            int start = in.position();
            int length = in.get(start + 1) & 0xff;
            if (length > LENGTH_IN_TWO_BYTES) {
                throw new IOException("a message is masked, or longer than 64 KiB");
            }
            int body = start + (length == LENGTH_IN_TWO_BYTES ? 4 : 2);
            if (body > end) {
                break;
            }
            int next = body + (length == LENGTH_IN_TWO_BYTES ? in.getChar(start + 2) : length);
            if (next > end) {
                break;
            }
            take(in.get(start) & 0xff, in.position(body).limit(next), listener);
            in.limit(end).position(next);
        }
        in.compact();
    }

    private void take(int head, ByteBuffer payload, Listener listener) throws IOException {
        switch (head) {
            case FINAL | TEXT, FINAL | BINARY -> listener.onMessage(payload);
            case FINAL | PING -> send(PONG, ISO_8859_1.decode(payload));
            default -> throw new IOException("a WebSocket frame begins with 0x" + Integer.toHexString(head));
        }
    }

    private void fill() throws IOException {
        if (channel.read(in) < 0) {
            throw new EOFException("the server closed a connection");
        }
    }
}
