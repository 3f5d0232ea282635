package dev.statewire.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.transport.internal.Strangers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The strangers have 1 MiB, and four places. */
class ConnectionGuardTest {
    private static final String GET = "GET / HTTP/1.1\r\nHost: x\r\n";
    private static final String MANY_HEADERS = "a:b\r\n".repeat(2400);

    private final Strangers strangers = new Strangers(4, () -> {});

    private EmbeddedChannel open(String... sent) {
        EmbeddedChannel socket = new EmbeddedChannel();
        socket.freezeTime();
        socket.pipeline()
                .addLast(
                        new ConnectionGuard(socket, strangers, pipeline -> null),
                        new HttpServerCodec(4096, 20_480, 8192),
                        new SimpleChannelInboundHandler<Object>() {
                            @Override
                            protected void channelRead0(ChannelHandlerContext context, Object message) {
                                if (message instanceof HttpRequest request
                                        && request.uri().equals("/")) {
                                    reply(socket, HttpResponseStatus.OK);
                                }
                            }
                        });
        Stream.of(sent).forEach(text -> send(socket, text));
        return socket;
    }

    private static void reply(EmbeddedChannel socket, HttpResponseStatus status) {
        var unused = socket.writeAndFlush(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status));
    }

    private static void send(EmbeddedChannel socket, String text) {
        if (socket.isOpen()) {
            socket.writeInbound(Unpooled.copiedBuffer(text, UTF_8));
        }
    }

    private static boolean isOpenAfter(EmbeddedChannel socket, int seconds) {
        socket.advanceTimeBy(seconds, SECONDS);
        socket.runPendingTasks();
        return socket.isOpen();
    }

    static Stream<String> holds() {
        return Stream.of(
                GET + MANY_HEADERS,
                GET + "\r\n" + GET + MANY_HEADERS,
                GET + "Content-Length: 9\r\n" + MANY_HEADERS + "\r\n",
                "POST /slow HTTP/1.1\r\nContent-Length: 9\r\n" + MANY_HEADERS + "\r\n",
                "GET /slow HTTP/1.1\r\n" + MANY_HEADERS + "\r\n",
                "POST /slow HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n" + MANY_HEADERS,
                "POST / HTTP/1.1\r\nContent-Length: 2400\r\n\r\n" + "\n".repeat(2400) + GET + MANY_HEADERS,
                "GET /slow HTTP/1.1\r\n\r\n".repeat(700));
    }

    @ParameterizedTest
    @MethodSource("holds")
    void whatSmallRequestsMakeTheServerHoldIsBoundedInBytes(String text) {
        List<EmbeddedChannel> holders = List.of(open(text), open(text), open(text));

        assertThat(holders).extracting(EmbeddedChannel::isOpen).containsExactly(false, true, true);
    }

    @Test
    void aRequestHasTenSecondsForItsHeadHoweverItTrickles() {
        EmbeddedChannel silent = open();
        EmbeddedChannel trickling = open(GET + "\r\n", GET);
        assertThat(isOpenAfter(trickling, 9)).isTrue();
        send(trickling, "a:b\r\n");

        assertThat(isOpenAfter(trickling, 2)).isFalse();
        assertThat(isOpenAfter(silent, 11)).isFalse();
    }

    @Test
    void aConnectionThatIsKeptAliveHasNoDeadlineAndGivesUpItsPlaceFirst() {
        EmbeddedChannel kept = open("POST / HTTP/1.1\r\nContent-Length: 4\r\n\r\n{\n\n}");
        assertThat(isOpenAfter(kept, 600)).isTrue();

        IntStream.range(0, 4).forEach(i -> open());
        assertThat(kept.isOpen()).isFalse();
    }

    @Test
    void whatTheApplicationServesOrHasUpgradedIsItsOwn() {
        EmbeddedChannel events = open("GET /events HTTP/1.1\r\nCookie: " + "x".repeat(8000) + "\r\n\r\n");
        EmbeddedChannel upgraded = open("GET /socket HTTP/1.1\r\n\r\n");
        reply(upgraded, HttpResponseStatus.SWITCHING_PROTOCOLS);
        IntStream.range(0, 20).forEach(i -> open(GET + MANY_HEADERS));

        assertThat(isOpenAfter(events, 600)).isTrue();
        assertThat(isOpenAfter(upgraded, 600)).isTrue();
        assertThat(upgraded.pipeline().get(ConnectionGuard.class)).isNull();
    }

    @Test
    void aLongUploadHoldsNothing() {
        EmbeddedChannel upload = open("POST /slow HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n");
        for (int i = 0; i < 2000; i++) {
            send(upload, "3e8\r\n" + "line\n".repeat(200) + "\r\n");
        }

        assertThat(isOpenAfter(upload, 600)).isTrue();
    }

    @Test
    void whatTheServerDropsIsNotLostToThePool() {
        EmbeddedChannel socket = open();
        socket.pipeline().replace(socket.pipeline().last(), "drops", new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext context, Object message) {
                if (message instanceof LastHttpContent) {
                    context.pipeline().remove(HttpServerCodec.class);
                }
            }
        });
        ByteBuf read = Unpooled.copiedBuffer("POST / HTTP/1.1\r\nContent-Length: 4\r\n\r\nbodyand more", UTF_8);
        socket.writeInbound(read);

        assertThat(read.refCnt()).isZero();
    }

    @Test
    void aBrokenConnectionIsClosedAndNotReported() {
        EmbeddedChannel socket = open(GET);
        socket.pipeline().fireExceptionCaught(new IOException("Broken pipe"));

        socket.checkException();
        assertThat(socket.isOpen()).isFalse();
    }
}
