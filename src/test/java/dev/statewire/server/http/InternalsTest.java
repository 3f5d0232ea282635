package dev.statewire.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.SingleThreadEventLoop;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each test names what Statewire relies on, and what stops working without it. */
class InternalsTest {
    private final Vertx vertx = Vertx.vertx();
    private final CompletableFuture<HttpServerRequest> asked = new CompletableFuture<>();
    private Socket client;
    private Channel socket;

    @BeforeEach
    void connect() throws Exception {
        HttpServer server = vertx.createHttpServer()
                .requestHandler(asked::complete)
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
        client = new Socket(InetAddress.getLoopbackAddress(), server.actualPort());
        client.setSoTimeout(10_000);
        client.getOutputStream()
                .write("GET / HTTP/1.1\r\nHost: x\r\nConnection: Upgrade\r\nUpgrade: x\r\n\r\n".getBytes(UTF_8));
        socket = Internals.channelOf(asked.get(10, SECONDS).connection());
    }

    @AfterEach
    void close() throws IOException {
        client.close();
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }

    @Test
    void aRequestLeadsToItsSocketOrElseNoWebSocketCanBeTakenOver() {
        assertThat(socket.remoteAddress()).isEqualTo(client.getLocalSocketAddress());
    }

    @Test
    void theKernelsSocketCanBeWrittenToOrElseEachFlushCostsMore() throws IOException {
        Internals.kernelSocketOf(socket).orElseThrow().write(ByteBuffer.wrap(new byte[] {7}));

        assertThat(client.getInputStream().read()).isEqualTo(7);
    }

    @Test
    void vertxLetsGoOfAnOpenSocketOrElseItHoldsEachThatWasTakenOver() throws Exception {
        CompletableFuture<Void> closed = new CompletableFuture<>();
        CompletableFuture<Void> httpClosed = new CompletableFuture<>();
        socket.eventLoop()
                .execute(() -> asked.join().toNetSocket().onSuccess(upgraded -> {
                    upgraded.closeHandler(closed::complete);
                    asked.join().connection().closeHandler(httpClosed::complete);
                    Internals.disown(asked.join().connection());
                    socket.pipeline().removeLast(); // It must not hear of the close again.
                }));

        closed.get(10, SECONDS);
        httpClosed.get(10, SECONDS);
        assertThat(socket.isOpen()).isTrue();
    }

    @Test
    void aSocketCanMoveToNewThreadsOrElseNoLinkReachesItsRoom() throws Exception {
        EventLoopGroup threads = Internals.threadsLike(vertx, 1, Thread::new);
        socket.deregister().sync();
        threads.register(socket).sync();

        assertThat(socket.eventLoop().parent()).isSameAs(threads);
        socket.close().sync();
        threads.shutdownGracefully(0, 0, SECONDS).sync();
    }

    @Test
    void aPortIsAmongTheSocketsOfItsThreadAndSpeaksThroughNettysCodecOrElseStrangersAreNotBounded() throws Exception {
        SingleThreadEventLoop acceptor = (SingleThreadEventLoop) socket.parent().eventLoop();

        assertThat(acceptor.submit(() -> acceptor.registeredChannelsIterator().next())
                        .get())
                .isInstanceOf(ServerChannel.class);
        assertThat(socket.pipeline().get(HttpResponseEncoder.class)).isNotNull();
    }
}
