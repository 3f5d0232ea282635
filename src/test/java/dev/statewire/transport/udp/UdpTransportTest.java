package dev.statewire.transport.udp;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.statewire.Game.Text;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Channel;
import dev.statewire.room.Authenticator;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Transport;
import dev.statewire.transport.TransportContract;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UdpTransportTest extends TransportContract {
    private static final InetSocketAddress LOOPBACK = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private DatagramPort port = DatagramPort.bind(LOOPBACK);
    private UdpTransport transport = new UdpTransport(port, UdpOptions.allRooms());

    /** Null for the transport's own tokens. */
    private Supplier<byte[]> tokens;

    @Override
    protected Transport transport() {
        return transport;
    }

    @Override
    protected Dialer dialer() {
        return new UdpDialer((address, credential) -> CompletableFuture.completedFuture(
                tokens == null ? transport.token(UdpTransport.Grant.of(address)) : tokens.get()));
    }

    @AfterEach
    void closePort() {
        port.close();
    }

    private void reopen(InetSocketAddress address, UdpOptions options) {
        port.close();
        port = DatagramPort.bind(address);
        transport = new UdpTransport(port, options);
        start();
    }

    /** As a client does in unsecure mode. */
    private void makeOwnTokens(long clientId, TokenForm form) {
        tokens = () -> new TokenIssuer(new byte[32], 7)
                .issue(clientId, List.of(port.address()), Duration.ofSeconds(15), new byte[] {5}, form);
    }

    @ParameterizedTest
    @EnumSource(TokenForm.class)
    void worksOverIpv6WithATokenOfEitherForm(TokenForm form) throws Exception {
        InetAddress six = InetAddress.getAllByName("::1")[0];
        assumeTrue(NetworkInterface.getByInetAddress(six) != null, "this machine has no IPv6 loopback");
        reopen(new InetSocketAddress(six, 0), UdpOptions.oneRoom(ADDRESS, 7).key(new byte[32]));
        makeOwnTokens(1, form);
        dial().send(Channel.ORDERED, new byte[] {1});
        assertThat(accepted.take().received.take()).containsExactly(1);
    }

    @Test
    void aClientThatCrashedIsBackAtOnceEvenWhenTheServerIsFull() throws Exception {
        reopen(LOOPBACK, UdpOptions.oneRoom(ADDRESS, 7).unsecure().maxClients(1));
        makeOwnTokens(-1, TokenForm.RENET);
        dial();
        End first = accepted.take();
        assertThat(first.link.pass().orElseThrow().id()).isEqualTo("18446744073709551615");
        dial();
        assertThat(first.closed.get()).isEqualTo("the client connected again");
        await().until(() -> transport.count() == 1);

        makeOwnTokens(2, TokenForm.RENET);
        assertThat(dialer().dial(NettyLoop.shared(), ADDRESS, null, LIMITS))
                .failsWithin(10, SECONDS)
                .withThrowableThat()
                .withMessageContaining("denied");
    }

    @Test
    void aPeerWithNothingToSayIsHeardThroughItsKeepAlives() {
        End client = dial();
        long beforeNs = client.link.loop().nowNs();
        await().until(() -> client.on(client.link::heardNs) > beforeNs);
        assertThat(client.received).isEmpty();
    }

    @Test
    void unsecureModeIsNotForThePortOfAllRooms() {
        assertThatIllegalStateException().isThrownBy(() -> UdpOptions.allRooms().unsecure());
    }

    @Test
    void httpSentToThePortGetsNoAnswerAndNoLogLine() throws Exception {
        try (DatagramSocket socket = new DatagramSocket(LOOPBACK);
                LogLines log = new LogLines()) {
            for (String junk : List.of(
                    "GET / HTTP/1.1\r\n\r\n", "EHLO " + "x".repeat(60), "", "\0".repeat(1078), "x".repeat(9000))) {
                socket.send(new DatagramPacket(junk.getBytes(US_ASCII), junk.length(), port.address()));
            }
            dial();
            accepted.take();
            socket.send(new DatagramPacket(new byte[1], 1, socket.getLocalSocketAddress()));
            DatagramPacket first = new DatagramPacket(new byte[2000], 2000);
            socket.receive(first);
            assertThat(first.getPort()).isEqualTo(socket.getLocalPort());
            assertThat(log.lines).isEmpty();
        }
    }

    @Test
    void oneRoomServesWebSocketAndUdpMembersAtOnce() throws Exception {
        WebSocketTransport webSockets = new WebSocketTransport();
        RoomServer server = RoomServer.builder(Authenticator.none())
                .room(RoomType.of(GAME, room -> room.on(Text.class, room::broadcastExcept)))
                .transport(webSockets)
                .transport(transport)
                .build()
                .start();
        BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        try (WebSocketServer http = WebSocketServer.bind(webSockets, LOOPBACK);
                var overTcp = Client.builder(GAME, http.url()).room("r").build();
                var overUdp = Client.builder(GAME, dialer()).room("r").build()) {
            overTcp.on(Text.class, text -> overTcp.send(new Text(text.text() + " and back")));
            overUdp.on(Text.class, text -> heard.add(text.text()));
            overTcp.connect().get();
            overUdp.connect().get();
            overUdp.send(new Text("there"));
            assertThat(heard.take()).isEqualTo("there and back");
            for (var client : List.of(overTcp, overUdp)) {
                await().until(() ->
                        client.stats().get().orElseThrow().roundTrip().toNanos() > 0);
            }
        } finally {
            server.stop().get();
        }
    }
}
