package dev.statewire.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Address;
import dev.statewire.fuzz.Reader;
import dev.statewire.transport.http.ConnectionGuard;
import dev.statewire.transport.internal.RawRequest;
import dev.statewire.transport.internal.Strangers;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** What reads a TCP connection: the guard of HTTP, the check of an upgrade, and a WebSocket's frames. */
public final class WebReaders {
    private static final int MAX_MESSAGE_BYTES = 300;

    private WebReaders() {}

    public static List<Reader> all() {
        return List.of(
                new Reader("""
\7POST / HTTP/1.1
Transfer-Encoding: chunked

1
x
0
A: b

GET /ws/chat/a%20b HTTP/1.1
Host: a:80
Origin: http://a
Upgrade: websocket
Connection: upgrade
Sec-WebSocket-Version: 13
Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==

""".replace("\n", "\r\n"), WebReaders::http),
                // A text in two fragments around a ping, a binary message, and a close.
                new Reader(
                        HexFormat.of()
                                .parseHex("03" + "01820000000061c3" + "898000000000" + "808100000000a9"
                                        + "82810102030405" + "88820000000003e8"),
                        WebReaders::webSocket));
    }

    /** The first byte says how many of the others come at a time. */
    private static void send(EmbeddedChannel socket, byte[] bytes) {
        for (int at = 1; at < bytes.length && socket.isOpen(); at += 1 + (bytes[0] & 0xff)) {
            socket.writeInbound(Unpooled.copiedBuffer(bytes, at, Math.min(1 + (bytes[0] & 0xff), bytes.length - at)));
        }
    }

    private static void http(byte[] bytes) {
        WebSocketTransport transport = new WebSocketTransport(List.of("*"));
        transport.start(new LinkLimits(1, Duration.ofSeconds(1), ByteBudget.unlimited()), link -> {});
        EmbeddedChannel socket = new EmbeddedChannel();
        socket.freezeTime();
        List<HttpRequest> requests = new ArrayList<>();
        socket.pipeline()
                .addLast(
                        new ConnectionGuard(socket, new Strangers(4, () -> {}), pipeline -> null),
                        new HttpServerCodec(),
                        new SimpleChannelInboundHandler<HttpRequest>() {
                            @Override
                            protected void channelRead0(ChannelHandlerContext context, HttpRequest request) {
                                requests.add(request);
                                path(request.uri());
                                RawRequest.read(request.uri(), request.headers().get("Authorization"));
                                int status = transport
                                        .answer(true, request.headers().get("Host"), request.headers()::get)
                                        .status();
                                var unused = context.writeAndFlush(new DefaultFullHttpResponse(
                                        HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status)));
                            }
                        });
        send(socket, bytes);
        socket.advanceTimeBy(11, SECONDS);
        socket.runPendingTasks();

        assertThat(socket.isOpen() && requests.isEmpty())
                .as("it stays with no request")
                .isFalse();
        socket.finishAndReleaseAll();
    }

    private static void path(String path) {
        Address address;
        try {
            address = Address.parse(path);
        } catch (IllegalArgumentException refused) {
            return;
        }
        assertThat(Address.parse(address.path())).isEqualTo(address);
    }

    private static void webSocket(byte[] bytes) throws CharacterCodingException {
        ByteBudget budget = ByteBudget.unlimited();
        List<byte[]> texts = new ArrayList<>();
        List<Integer> sizes = new ArrayList<>();
        List<String> ends = new ArrayList<>();
        WebSocketTransport transport = new WebSocketTransport();
        transport.start(
                new LinkLimits(MAX_MESSAGE_BYTES, Duration.ofSeconds(1), budget),
                link -> link.listen(new Link.Listener() {
                    @Override
                    public void onMessage(int channel, byte[] payload, boolean text) {
                        sizes.add(payload.length);
                        texts.add(text ? payload : new byte[0]);
                    }

                    @Override
                    public void onClosed(String reason) {
                        ends.add(reason);
                    }
                }));
        EmbeddedChannel socket = new EmbeddedChannel();
        transport.adopt(socket, "/ws/chat");
        send(socket, bytes);
        socket.finishAndReleaseAll();

        for (byte[] text : texts) {
            var unused = UTF_8.newDecoder().decode(ByteBuffer.wrap(text));
        }
        assertThat(sizes).allMatch(size -> size <= MAX_MESSAGE_BYTES);
        assertThat(ends).singleElement().asString().doesNotContain("\n");
        assertThat(budget.used()).isZero();
    }
}
