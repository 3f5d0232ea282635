package dev.statewire.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Limits;
import dev.statewire.room.Member;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.testkit.Flow;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.udp.DatagramPort;
import dev.statewire.transport.udp.UdpDialer;
import dev.statewire.transport.udp.UdpOptions;
import dev.statewire.transport.udp.UdpTransport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The JVM client at a raw endpoint. */
@SuppressWarnings("FutureReturnValueIgnored") // What arrives is checked in the room.
class RawEndpointTest {
    private static final List<Channel> CHANNELS = List.of(
            Channel.UNRELIABLE,
            Channel.ORDERED,
            Channel.of(9, Channel.Kind.ORDERED).withMaxBytes(20_000));
    private static final Endpoint<Bytes, Bytes> RAW = Endpoint.raw("raw", CHANNELS, CHANNELS);

    private final List<Member<Bytes, Bytes>> joined = new ArrayList<>();
    private final List<String> inRoom = new ArrayList<>();
    private final List<String> events = new ArrayList<>();
    private final RoomType<Bytes, Bytes> relay = RoomType.of(RAW, room -> {
        room.onJoin(joined::add);
        room.onLeave((member, why) -> inRoom.add("left"));
        room.on(Bytes.class, (from, bytes) -> {
            inRoom.add(shown(bytes));
            room.broadcastExcept(from, bytes);
        });
    });
    private final Simulation sim = new Simulation(1);
    private final Network network = sim.network().latency(ofMillis(30));

    private static Bytes numbered(int channel, int number, int size) {
        return new Bytes(channel, ByteBuffer.allocate(size).putInt(number).array());
    }

    private static String shown(Bytes bytes) {
        return bytes.channel() + ":" + ByteBuffer.wrap(bytes.data()).getInt();
    }

    private RawClient.Builder<Bytes, Bytes> client(boolean udp) {
        return (udp ? sim.rawUdpClient(RAW, network) : sim.rawClient(RAW, network)).room("r");
    }

    @ParameterizedTest(name = "from UDP: {0}")
    @ValueSource(booleans = {false, true})
    void clientsOfBothTransportsMeetInOneRoomUnderFaults(boolean udp) {
        Simulation.check(15, fresh -> {
            fresh.server(relay);
            Network bad = fresh.network().latency(ofMillis(20));
            List<RawClient<Bytes, Bytes>> both = List.of(
                    fresh.connect(fresh.rawClient(RAW, bad).room("r")),
                    fresh.connect(fresh.rawUdpClient(RAW, bad).room("r")));
            List<String> got = new ArrayList<>();
            both.get(udp ? 0 : 1).on(Bytes.class, bytes -> got.add(shown(bytes)));
            fresh.run(ofSeconds(1));
            bad.loss(0.2).reordering(0.2).duplication(0.1);
            List<Bytes> sent = IntStream.range(0, 100)
                    .mapToObj(n -> n % 2 == 0
                            ? numbered(9, n, 4)
                            : numbered(2, n, 4 + fresh.random().nextInt(9000)))
                    .toList();
            sent.forEach(both.get(udp ? 1 : 0)::send);
            fresh.await("them all", () -> got.size() == sent.size());
            for (int channel : List.of(2, 9)) {
                assertThat(got.stream().filter(line -> line.startsWith(channel + ":")))
                        .containsExactlyElementsOf(sent.stream()
                                .filter(bytes -> bytes.channel() == channel)
                                .map(RawEndpointTest::shown)
                                .toList());
            }
        });
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void itComesBackAsANewMemberAndOnlyReliableMessagesWaitForThat(boolean udp) {
        sim.server(relay);
        RawClient<Bytes, Bytes> client = sim.connect(client(udp).polled());
        client.onState((state, why) -> events.add(state.name()));
        client.on(Bytes.class, bytes -> events.add(shown(bytes)));
        network.cut().outage(ofSeconds(20));
        sim.await("the loss", () -> client.state() == State.RECONNECTING);
        CompletableFuture<Status> reliable = client.send(numbered(2, 1, 4));
        assertThat(client.send(numbered(0, 2, 4))).isCompletedWithValue(Status.NOT_SENT);
        assertThat(sim.await("the stats", client.stats())).isEmpty();

        assertThat(sim.await("the send", reliable)).isEqualTo(Status.SENT);
        sim.run(ofSeconds(1));
        joined.get(1).send(numbered(0, 3, 4));
        sim.run(ofSeconds(1));
        assertThat(inRoom).containsExactly("left", "2:1");
        assertThat(events).isEmpty();
        client.poll();
        assertThat(events).containsExactly("CONNECTING", "CONNECTED", "RECONNECTING", "CONNECTED", "0:3");
        assertThat(sim.await("the stats", client.stats())).isPresent();
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void aCloseSendsWhatWaitsFirstAndAnotherConnectTakesWhatFollows(boolean udp) {
        sim.server(relay);
        RawClient<Bytes, Bytes> client = sim.connect(client(udp));
        IntStream.range(0, 100).forEach(n -> client.send(numbered(9, n, 3000)));
        client.close();
        CompletableFuture<?> closed = client.closed();
        CompletableFuture<Void> again = client.connect();
        CompletableFuture<Status> later = client.send(numbered(2, 7, 4));
        sim.await("the close", closed);
        sim.await("the second connection", again);
        sim.run(ofSeconds(1));

        assertThat(later).isCompletedWithValue(Status.SENT);
        assertThat(inRoom).hasSize(102).endsWith("9:99", "left", "2:7");
        assertThat(client.closed()).isNotDone();
    }

    @Test
    void overUdpTheCloseEndsOnlyWhenTheServerHasItAll() {
        sim.server(relay);
        RawClient<Bytes, Bytes> client = sim.connect(client(true));
        network.outage(ofSeconds(1));
        client.send(numbered(2, 1, 4));
        client.close();
        sim.await("the close", client.closed());
        assertThat(inRoom).containsExactly("2:1");
    }

    @Test
    void overUdpAFullChannelHoldsNoOtherBackAndWhatCannotFitIsNotSent() {
        sim.server(relay);
        RawClient<Bytes, Bytes> client = sim.connect(client(true));
        CompletableFuture<Status> tooLarge = client.send(numbered(9, 0, 30_000));
        IntStream.range(0, 50).forEach(n -> client.send(numbered(9, n, 3000)));
        client.send(numbered(2, 1, 4));
        sim.await("them all", () -> inRoom.size() == 51);
        assertThat(tooLarge).isCompletedWithValue(Status.NOT_SENT);
        assertThat(inRoom.indexOf("2:1")).isLessThan(10);
    }

    @Test
    void anUnreliableMessageIsNotQueuedBehindMuchForAWebSocket() {
        RoomServer server = sim.server(relay);
        sim.connect(client(false));
        IntStream.range(0, 10).forEach(n -> joined.get(0).send(numbered(2, n, 100_000)));
        assertThat(joined.get(0).send(numbered(0, 0, 4)).status()).isEqualTo(Status.NOT_SENT);
        assertThat(joined.get(0).send(numbered(2, 0, 4)).status()).isEqualTo(Status.SENT);
        assertThat(server.bufferedBytes()).isGreaterThan(600_000);
        network.cut();
        sim.run(ofSeconds(1));
        assertThat(server.bufferedBytes()).isZero();
    }

    @Test
    void aWebSocketMemberIsReadNoFasterThanItsRate() {
        Limits slow = new Limits() {
            @Override
            public int messagesPerSecond() {
                return 100;
            }
        };
        sim.server(Authenticator.none(), slow, relay);
        RawClient<Bytes, Bytes> client = sim.connect(client(false));
        Duration start = sim.now();
        IntStream.range(0, 500).forEach(n -> client.send(numbered(2, n, 4)));
        sim.await("them all", () -> inRoom.size() == 500);
        assertThat(sim.now().minus(start)).isBetween(ofMillis(3900), ofMillis(4200));
    }

    @Test
    void aKickOverWebSocketIsFinalAndARestartIsNot() {
        RoomServer first = sim.savingServer(relay);
        RawClient<Bytes, Bytes> client = sim.connect(client(false));
        sim.await("the stop", first.stop());
        sim.await("the loss", () -> client.state() == State.RECONNECTING);
        assertThat(client.reason().orElseThrow().code()).isEqualTo(Code.UNAVAILABLE);
        sim.savingServer(relay);
        sim.await("the second join", () -> joined.size() == 2);
        joined.get(1).kick("out");
        assertThat(sim.await("the close", client.closed())).isEqualTo(Code.KICKED.because("out"));
        sim.await("another connection", client.connect());
        assertThat(joined).hasSize(3);
    }

    @Test
    void aClientThatIsTurnedAwayOverUdpTriesLessAndLessOften() {
        sim.server(RoomType.of(
                RAW,
                room -> room.onJoin(member -> {
                    joined.add(member);
                    member.kick("no");
                })));
        sim.connect(client(true));
        sim.run(ofMinutes(1));
        assertThat(joined).hasSizeBetween(8, 20);
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void aSessionsClientIsRefusedOnEitherTransport(boolean udp) {
        sim.server(relay);
        Endpoint<NoMessages, NoMessages> mistaken = Endpoint.of("raw", NoMessages.class, NoMessages.class);
        assertThatThrownBy(() -> sim.connect(udp ? sim.udpClient(mistaken, network) : sim.client(mistaken, network)))
                .hasMessageStartingWith("no_endpoint: this is a raw endpoint");
        assertThat(inRoom).isSubsetOf("left");
    }

    @Test
    void aServerThatHasOtherChannelsOrHasSessionsIsNamed() {
        sim.server(relay, RoomType.of(Endpoint.of("game", NoMessages.class, NoMessages.class), room -> {}));
        RawClient<Bytes, Bytes> client =
                sim.connect(sim.rawUdpClient(Endpoint.raw("raw"), network).room("r"));
        sim.await("the join", () -> !joined.isEmpty());
        joined.get(0).send(numbered(9, 0, 4));
        assertThat(sim.await("the close", client.closed()).message()).contains("no reliable channel 9");
        assertThatThrownBy(() -> sim.connect(sim.rawClient(Endpoint.raw("game"), network)))
                .hasMessageStartingWith("no_endpoint");
    }

    @Test
    void misuseIsNamedAtTheCall() {
        InetSocketAddress local = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> client(false).build().send(numbered(1, 0, 4)))
                .withMessageContaining("no channel 1");
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        RawClient.builder(Endpoint.of("typed", Bytes.class, Bytes.class), URI.create("ws://localhost")))
                .withMessageContaining("has sessions");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> UdpDialer.unsecure(local, 7, 1, new byte[257]))
                .withMessageContaining("256");
        assertThatIllegalArgumentException()
                .isThrownBy(
                        () -> UdpDialer.unsecure(InetSocketAddress.createUnresolved("nowhere", 1), 7, 1, new byte[0]))
                .withMessageContaining("nowhere");
    }

    @Test
    void itJoinsAPortInUnsecureModeWithItsOwnIdAndUserData() {
        BlockingQueue<String> joins = new LinkedBlockingQueue<>();
        try (DatagramPort port = DatagramPort.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
                Flow flow = new Flow(
                        new UdpTransport(
                                port,
                                UdpOptions.oneRoom(new Address("raw", "r"), 7).unsecure()),
                        UdpDialer.unsecure(port.address(), 7, 42, "Ann".getBytes(UTF_8)))) {
            flow.server(RoomType.of(
                    RAW,
                    room -> room.onJoin(member -> joins.add(member.id() + " "
                            + new String(member.connectMessage(Bytes.class).data(), UTF_8).trim()))));
            flow.connect(flow.rawClient(RAW));
            assertThat(flow.take("the join", joins)).isEqualTo("42 Ann");
        }
    }
}
