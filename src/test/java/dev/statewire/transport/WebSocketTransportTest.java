package dev.statewire.transport;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.LogLines;
import dev.statewire.endpoint.Channel;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.websocket.WebSocketDialer;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebSocketTransportTest extends TransportContract {
    private static final String KEY = "AAAAAAAAAAAAAAAAAAAAAA==";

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
                                "Host: here",
                                "Connection: Upgrade",
                                "Sec-WebSocket-Key: " + KEY,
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
                "Upgrade",
                "WebSocket",
                "Sec-WebSocket-Version",
                "13",
                "Sec-WebSocket-Key",
                KEY,
                "Connection",
                "keep-alive, Upgrade",
                "Origin",
                origin);
        assertThat(transport.answer(true, "here:8080", headers::get).status()).isEqualTo(status);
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

    /** Frames in hexadecimal, masked with zeros. */
    @ParameterizedTest
    @CsvSource({
        "a reserved opcode, 838000000000, 1002",
        "a reserved bit, c18000000000, 1002",
        "no mask, 8100, 1002",
        "a continuation of nothing, 808000000000, 1002",
        "a ping in fragments, 098000000000, 1002",
        "a close with a code that is never sent, 88820000000003ed, 1002",
        "a close with a code beyond all ranges, 8882000000001388, 1002",
        "an overlong letter, 818200000000c0bc, 1007",
        "half of a surrogate pair, 818300000000eda080, 1007",
        "a letter that is cut short, 018100000000e2 80810000000082, 1007",
        "a close whose reason is not UTF-8, 88830000000003e8ff, 1007",
        "a frame over the limit, 82ff0000000010000000, 1009",
        "the peer's own code, 8882000000000fa0, 4000"
    })
    void eachFaultClosesWithItsOwnCode(String fault, String frames, int code) throws Exception {
        try (Socket socket = bareSocket()) {
            End server = accepted.take();
            socket.getOutputStream().write(HexFormat.of().parseHex(frames.replace(" ", "") + "81810000000078"));

            assertThat(closeCode(socket)).as(fault).isEqualTo(code);
            assertThat(server.received).isEmpty();
        }
    }

    @Test
    void fragmentsMaySplitALetterAndAreHeldToTheLimitTogether() throws Exception {
        try (Socket socket = bareSocket()) {
            End server = accepted.take();
            socket.getOutputStream()
                    .write(HexFormat.of().parseHex("018100000000e2" + "898000000000" + "80820000000082ac"));
            assertThat(server.received.take()).asString(UTF_8).isEqualTo("€");

            for (int opcode : new int[] {2, 0}) {
                byte[] header = header(MAX_BYTES / 2 + 1);
                header[0] = (byte) opcode;
                socket.getOutputStream().write(header);
                socket.getOutputStream().write(new byte[MAX_BYTES / 2 + 1]);
            }
            assertThat(closeCode(socket)).isEqualTo(1009);
        }
    }

    private static int closeCode(Socket socket) throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        while (in.readUnsignedByte() != 0x88) {
            // The answer to the upgrade, and any pong.
        }
        in.readByte();
        return in.readUnsignedShort();
    }

    @ParameterizedTest
    @CsvSource({
        "Sec-WebSocket-Key, a, 400",
        "Sec-WebSocket-Key, AAAAAAAAAAAAAAAAAAAAAAAA, 400",
        "Connection, close, 400",
        "Sec-WebSocket-Version, 8, 426",
        "Upgrade, h2c, 426",
        "Other, x, 101"
    })
    void anUpgradeIsCheckedAsTheStandardSays(String name, String value, int status) {
        Map<String, String> headers = new HashMap<>(Map.of(
                "Upgrade",
                "websocket",
                "Connection",
                "Upgrade",
                "Sec-WebSocket-Version",
                "13",
                "Sec-WebSocket-Key",
                KEY));
        headers.put(name, value);

        assertThat(transport.answer(true, "here", headers::get).status()).isEqualTo(status);
        assertThat(transport.answer(false, "here", headers::get).upgrades()).isFalse();
    }

    @Test
    void aRefusedPageIsLoggedOnceWithTheSettingToChange() {
        try (LogLines log = new LogLines()) {
            IntStream.range(0, 100).forEach(i -> transport.admits("https://other.example", "here"));

            assertThat(log.lines)
                    .singleElement()
                    .asString()
                    .contains("https://other.example", "statewire.rooms.origins");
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
