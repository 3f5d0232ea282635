package dev.statewire.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Connections with no token that begin something and never end it, or send junk. They read nothing. */
final class Intruders {
    /** Past so many, the oldest is closed from this end, if the server has not. */
    private static final int MAX_OPEN = 3000;

    private static final String UPGRADE = """
            GET /ws/soak/room0 HTTP/1.1\r
            Host: localhost\r
            Upgrade: websocket\r
            Connection: Upgrade\r
            Sec-WebSocket-Version: 13\r
            Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r
            \r
            """;

    /** The preface, and no settings. */
    private static final String HTTP2 = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0";

    private static final String NO_MASK = "\0\0\0\0";

    /** What is sent at once, and what a step later. */
    private record Kind(String first, String then) {}

    private static final List<Kind> KINDS = List.of(
            new Kind("", ""),
            new Kind("GET / HTTP/1.1\r\n" + "a:b\r\n".repeat(2000), "a:b\r\n".repeat(1000)),
            new Kind("POST /api/connect HTTP/1.1\r\nHost: localhost\r\nContent-Length: 4000\r\n\r\n", "{".repeat(3000)),
            new Kind("GET /statewire/client.js HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(200), ""),
            new Kind(HTTP2, "\0\0\b\6\0\0\0\0\0pingping".repeat(3000)),
            new Kind(UPGRADE, "\u0081\u00ff\0\0\0\0\0\u000f\0\0" + NO_MASK + "x".repeat(900_000)),
            new Kind(UPGRADE, "\u0081\u008b" + NO_MASK + "hello {junk"),
            new Kind(UPGRADE, "\u0081\u00fe@\0" + NO_MASK + "hello {\"" + "k".repeat(0x4000 - 12) + "\":1}"));

    private record Open(SocketChannel socket, ByteBuffer rest) {}

    private final InetSocketAddress server;
    private final Deque<Open> open = new ArrayDeque<>();
    private final List<byte[]> seconds =
            KINDS.stream().map(kind -> kind.then().getBytes(ISO_8859_1)).toList();
    private int made;

    Intruders(int port) {
        server = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }

    /** Goes on with those of the last step, and opens so many more. */
    void step(int count) throws IOException {
        open.stream().skip(Math.max(0, open.size() - count)).forEach(last -> offer(last.socket(), last.rest()));
        for (int i = 0; i < count; i++) {
            int kind = made++ % KINDS.size();
            SocketChannel socket = SocketChannel.open(server);
            socket.configureBlocking(false);
            offer(socket, ISO_8859_1.encode(KINDS.get(kind).first()));
            open.add(new Open(
                    socket,
                    kind < KINDS.size() - 1 ? ByteBuffer.wrap(seconds.get(kind)) : withNewName(seconds.get(kind))));
        }
        while (open.size() > MAX_OPEN) {
            open.remove().socket().close();
        }
    }

    /** The last kind's hello has a field that no other has. */
    private ByteBuffer withNewName(byte[] hello) {
        return ByteBuffer.wrap(hello.clone())
                .put(hello.length / 2, String.valueOf(made).getBytes(ISO_8859_1));
    }

    private static void offer(SocketChannel socket, ByteBuffer bytes) {
        try {
            socket.write(bytes);
        } catch (IOException closedByTheServer) {
            // That is what it should do.
        }
    }

    int made() {
        return made;
    }
}
