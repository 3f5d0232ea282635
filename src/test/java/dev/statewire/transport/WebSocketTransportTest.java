package dev.statewire.transport;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.websocket.WebSocketDialer;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebSocketTransportTest extends TransportContract {
    private final WebSocketTransport transport = new WebSocketTransport(List.of("https://Game.example/"));
    private final WebSocketServer port =
            WebSocketServer.bind(transport, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));

    @Override
    protected Transport transport() {
        return transport;
    }

    @Override
    protected Dialer dialer() {
        return new WebSocketDialer(port.url());
    }

    @AfterEach
    void closePort() {
        port.close();
    }

    private void restart(Duration idle, ByteBudget budget) {
        transport.start(new LinkLimits(MAX_BYTES, idle, budget), link -> accepted.add(new End(link)));
    }

    /** A client that upgrades, and then does only what the test does. */
    private Socket bareSocket() throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port.url().getPort());
        socket.getOutputStream()
                .write(String.join(
                                "\r\n",
                                "GET /ws/game HTTP/1.1",
                                "Upgrade: websocket",
                                "Sec-WebSocket-Version: 13",
                                "Sec-WebSocket-Key: a",
                                "",
                                "")
                        .getBytes(US_ASCII));
        return socket;
    }

    @ParameterizedTest
    @CsvSource({
        "http://here:8080, 101",
        "https://game.example:443, 101",
        "http://here, 403",
        "https://game.example.evil.test, 403",
        "null, 403"
    })
    void admitsPagesFromItsOwnHostAndFromListedOnes(String origin, int status) {
        Map<String, String> headers = Map.of(
                "Upgrade", "WebSocket",
                "Sec-WebSocket-Version", "13",
                "Sec-WebSocket-Key", "a",
                "Host", "here:8080",
                "Origin", origin);
        assertThat(transport.answer(headers::get).status()).isEqualTo(status);
    }

    @Test
    void theJdksClientStaysConnectedThroughSeveralIdleTimeoutsAndMaySendFragments() throws Exception {
        restart(Duration.ofMillis(600), ByteBudget.unlimited());
        Semaphore pings = new Semaphore(0);
        WebSocket client = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(ADDRESS.url(port.url()), new WebSocket.Listener() {
                    @Override
                    public CompletionStage<?> onPing(WebSocket socket, ByteBuffer message) {
                        pings.release();
                        return WebSocket.Listener.super.onPing(socket, message);
                    }
                })
                .get();
        End server = accepted.take();
        pings.acquire(5);
        client.sendText("frag", false).get().sendText("ments", true).get();
        assertThat(server.received.take()).asString().isEqualTo("fragments");
        client.abort();
    }

    @Test
    void trafficInOneDirectionKeepsBothEndsAlive() throws Exception {
        LinkLimits brief = new LinkLimits(MAX_BYTES, Duration.ofMillis(600), ByteBudget.unlimited());
        restart(brief.idleTimeout(), brief.budget());
        End client =
                new End(dialer().dial(NettyLoop.shared(), ADDRESS, null, brief).join());
        End server = accepted.take();
        for (End sender : List.of(server, client)) {
            await().during(brief.idleTimeout().multipliedBy(3))
                    .until(() -> sender.send(Channel.ORDERED, new byte[1]) == SendResult.ACCEPTED);
        }
        assertThat(List.of(client.closed, server.closed)).noneMatch(closed -> closed.isDone());
    }

    @Test
    void aSilentPeerIsDropped() throws Exception {
        restart(Duration.ofMillis(150), ByteBudget.unlimited());
        try (Socket silent = bareSocket()) {
            assertThat(accepted.take().closed.get()).contains("nothing heard");
        }
    }

    @Test
    void anOversizedFrameIsRefusedByItsHeader() throws Exception {
        try (Socket socket = bareSocket()) {
            End server = accepted.take();
            socket.getOutputStream().write(header(MAX_BYTES + 1));
            assertThat(server.closed.get()).contains(String.valueOf(MAX_BYTES));
        }
    }

    @Test
    void aHalfReadMessageIsChargedToTheBudgetUntilItsLinkEnds() throws Exception {
        ByteBudget budget = new ByteBudget(400_000);
        restart(LIMITS.idleTimeout(), budget);
        try (Socket socket = bareSocket()) {
            End server = accepted.take();
            socket.getOutputStream().write(header(MAX_BYTES));
            socket.getOutputStream().write(new byte[100_000]);
            await().until(() -> budget.used() >= 100_000);
            socket.getOutputStream().write(new byte[200_000]);
            assertThat(server.closed.get()).contains("buffers are full");
            await().until(() -> budget.used() == 0);
        }
    }

    @Test
    void thePeerIsHeardBeforeItsMessageIsWhole() throws Exception {
        try (Socket socket = bareSocket()) {
            End server = accepted.take();
            long beforeNs = server.link.loop().nowNs();
            socket.getOutputStream().write(header(MAX_BYTES));
            await().until(() -> server.on(server.link::heardNs) >= beforeNs);
            assertThat(server.received).isEmpty();
        }
    }

    private static byte[] header(long length) {
        return ByteBuffer.allocate(14)
                .put((byte) 0x82)
                .put((byte) 0xff)
                .putLong(length)
                .array();
    }
}
