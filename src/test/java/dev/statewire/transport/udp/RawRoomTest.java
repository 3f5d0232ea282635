package dev.statewire.transport.udp;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.statewire.LogLines;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Limits;
import dev.statewire.room.Member;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.session.Delivery;
import dev.statewire.session.Status;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.LinkStats;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A raw room and a bare link, on the simulated network. */
class RawRoomTest {
    private static final List<Channel> DEFAULTS = List.of(Channel.UNRELIABLE, Channel.UNORDERED, Channel.ORDERED);

    private final List<Bytes> received = new ArrayList<>();
    private final List<String> events = new ArrayList<>();
    private Simulation sim = new Simulation(1);
    private Limits limits = Limits.DEFAULT;
    private Network network;
    private RoomServer server;
    private Member<Bytes, Bytes> member;
    private Link client;

    private void connect(List<Channel> channels) {
        received.clear();
        member = null;
        server = sim.server(Authenticator.none(), limits, RoomType.of(Endpoint.raw("raw", channels, channels), room -> {
            room.onJoin(joined -> member = joined);
            room.on(Bytes.class, Member::send);
            room.onDrain(drained -> events.add("drained"));
            room.onLeave((left, why) -> events.add(why.code().name()));
        }));
        network = sim.network().latency(ofMillis(50));
        LinkLimits lax = new LinkLimits(1 << 20, ofSeconds(15), ByteBudget.unlimited());
        client = sim.await("a link", sim.udpDialer(network).dial(sim.loop(), new Address("raw", "r"), null, lax));
        client.expect(channels, true);
        client.listen(new Link.Listener() {
            @Override
            public void onMessage(int channel, byte[] payload, boolean text) {
                received.add(new Bytes(channel, payload));
            }

            @Override
            public void onClosed(String reason) {
                events.add("closed");
            }
        });
        sim.await("the join", () -> member != null);
    }

    private Delivery send(int channel, int size) {
        return member.send(new Bytes(channel, new byte[size]));
    }

    private Duration timeUntilReceived(int count) {
        Duration start = sim.now();
        sim.await(count + " messages", () -> received.size() >= count);
        return sim.now().minus(start);
    }

    @ParameterizedTest
    @CsvSource({"2, 1001", "0, 1001", "1, 3000", "2, 200000", "0, 200000"})
    void aMessageOverTheLimitEndsItsSenderAndIsLogged(int channel, int size) {
        limits = new Limits() {
            @Override
            public int maxMessageBytes() {
                return 1000;
            }
        };
        try (LogLines log = new LogLines()) {
            connect(DEFAULTS);
            client.send(Channel.ORDERED, new byte[1000], 1000, false);
            client.flush();
            timeUntilReceived(1);
            client.send(DEFAULTS.get(channel), new byte[size], size, false);
            client.flush();
            sim.run(ofSeconds(10));

            assertThat(events).containsExactly("MALFORMED", "closed");
            assertThat(log.lines).singleElement().asString().contains("over the limit");
        }
    }

    @Test
    void messagesOfAnySizeComeBackOnceUnderAnyFaults() {
        Simulation.check(60, fresh -> {
            sim = fresh;
            connect(List.of(
                    Channel.UNORDERED.withLowLatency(),
                    Channel.ORDERED,
                    Channel.of(9, Channel.Kind.ORDERED).withResend(ofMillis(300))));
            network.loss(sim.random().nextDouble(0.35))
                    .duplication(0.1)
                    .reordering(0.2)
                    .jitter(ofMillis(30));
            List<Bytes> sent = new ArrayList<>();
            for (int n = 0; n < 90; n++) {
                int size = List.of(4, 64, 1188, 1200, 1201, 2400, 9000)
                        .get(sim.random().nextInt(7));
                byte[] data = new byte[size];
                sim.random().nextBytes(data);
                Channel channel = n % 3 == 0
                        ? Channel.UNORDERED
                        : n % 3 == 1 ? Channel.ORDERED : Channel.of(9, Channel.Kind.ORDERED);
                sent.add(new Bytes(channel.id(), ByteBuffer.wrap(data).putInt(n).array()));
                client.send(channel, data, size, false);
                client.flush();
                sim.run(ofMillis(sim.random().nextInt(20)));
            }
            timeUntilReceived(sent.size());
            sim.run(ofSeconds(5));
            assertThat(on(1, received)).containsExactlyInAnyOrderElementsOf(on(1, sent));
            assertThat(on(2, received)).isEqualTo(on(2, sent));
            assertThat(on(9, received)).isEqualTo(on(9, sent));
            assertThat(server.bufferedBytes()).isZero();
        });
    }

    private static List<ByteBuffer> on(int channel, List<Bytes> messages) {
        return messages.stream()
                .filter(m -> m.channel() == channel)
                .map(m -> ByteBuffer.wrap(m.data()))
                .toList();
    }

    @Test
    void aLargeUnreliableMessageArrivesOrIsRefusedAtTheCall() {
        connect(List.of(
                Channel.UNRELIABLE, Channel.of(3, Channel.Kind.UNRELIABLE).withMaxBytes(60_000)));
        assertThat(send(3, 73_083).status()).isEqualTo(Status.NOT_SENT);
        Delivery sent = send(0, 73_083);
        timeUntilReceived(1);
        assertThat(sent.status()).isEqualTo(Status.SENT);
        assertThat(received.get(0).data()).hasSize(73_083);
    }

    @Test
    void aFullChannelIsAResultAndThenDrains() {
        connect(List.of(Channel.ORDERED.withMaxBytes(12_000)));
        List<Status> statuses =
                IntStream.range(0, 7).mapToObj(i -> send(2, 2000).status()).toList();
        assertThat(statuses.subList(4, 6)).containsExactly(Status.SENT, Status.NOT_SENT);
        sim.run(ofSeconds(1));
        assertThat(received).hasSize(5);
        assertThat(events).containsExactly("drained");
    }

    @Test
    void aHigherPriorityGoesFirst() {
        connect(List.of(Channel.UNORDERED, Channel.ORDERED.withPriority(1)));
        IntStream.range(0, 200).forEach(i -> send(1 + i % 2, 1000));
        timeUntilReceived(200);
        assertThat(received.subList(0, 90)).extracting(Bytes::channel).containsOnly(2);
    }

    @Test
    void aLossIsMadeGoodFromTheRoundTripUnlessTheResendTimeIsFixed() {
        connect(List.of(
                Channel.UNORDERED.withResend(ofMillis(300)),
                Channel.ORDERED,
                Channel.of(3, Channel.Kind.ORDERED).withLowLatency()));
        for (int i = 0; i < 30; i++) {
            send(2, 1);
            sim.run(ofMillis(200));
        }
        List<Long> times = new ArrayList<>();
        for (int channel = 1; channel <= 3; channel++) {
            network.outage(ofMillis(1));
            send(channel, 1);
            times.add(timeUntilReceived(received.size() + 1).toMillis());
            sim.run(ofSeconds(1));
        }
        assertThat(times).containsExactly(350L, 175L, 75L);
    }

    @Test
    void sustainedLossSlowsATransferAndShowsInItsFigures() {
        connect(DEFAULTS);
        send(2, 1 << 20);
        Duration clean = timeUntilReceived(1);
        network.loss(0.2);
        IntStream.range(0, 3).forEach(i -> send(2, 1 << 20));
        timeUntilReceived(4);
        member.stats();
        send(2, 1 << 20);
        assertThat(timeUntilReceived(5)).isGreaterThan(clean.multipliedBy(5));
        LinkStats stats = member.stats().orElseThrow();
        assertThat(stats.roundTrip()).isBetween(ofMillis(100), ofMillis(130));
        assertThat(stats.loss()).isCloseTo(0.2, within(0.12));
        assertThat(stats.sentBytesPerSecond()).isBetween(40_000.0, 200_000.0);
    }

    @Test
    void aSilentMemberLeavesAndAKickedOneIsTold() {
        connect(DEFAULTS);
        sim.run(ofSeconds(60));
        send(2, 5000);
        member.kick("out");
        sim.run(ofSeconds(1));
        assertThat(received).hasSize(1);
        assertThat(events).containsExactly("KICKED", "closed");

        sim = new Simulation(2);
        connect(DEFAULTS);
        network.cut();
        sim.run(ofSeconds(16));
        assertThat(events).contains("LINK_LOST");
    }
}
