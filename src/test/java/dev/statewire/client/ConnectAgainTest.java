package dev.statewire.client;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.room.Member;
import dev.statewire.room.RoomType;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.testkit.Flow;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectAgainTest {
    private static final RoomType<Up, Down> DOUBLER =
            RoomType.of(GAME, room -> room.answer(Twice.class, (from, twice) -> 2 * twice.n()));

    private final Simulation sim = new Simulation(1);
    private final Network network = sim.network().latency(ofMillis(30));
    private final List<Member<Up, Down>> joined = new ArrayList<>();
    private final List<String> inRoom = new ArrayList<>();
    private final List<String> events = new ArrayList<>();
    private final RoomType<Up, Down> type = RoomType.of(GAME, room -> {
        room.onJoin(joined::add);
        room.onLeave((member, why) -> inRoom.add(why.code().name()));
        room.answer(Twice.class, (from, twice) -> 2 * twice.n());
        room.on(Ordered.class, (from, message) -> {
            inRoom.add(message.n() + " in stay " + joined.indexOf(from));
            from.send(message);
        });
    });

    private Client<Up, Down> join(boolean udp) {
        sim.server(type);
        return sim.connect((udp ? sim.udpClient(GAME, network) : sim.client(GAME, network)).room("r"));
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void aClosedClientJoinsAgainWithItsListenersAndItsId(boolean udp) {
        Client<Up, Down> client = join(udp);
        client.onState((state, why) -> events.add(state.name()));
        client.onSessionLost(why -> events.add("lost"));
        client.on(Ordered.class, message -> events.add("got " + message.n()));
        client.close();
        CompletableFuture<Reason> first = client.closed();
        sim.await("the close", first);
        assertThat(client.send(new Ordered(1)).status()).isEqualTo(Status.NOT_SENT);

        CompletableFuture<Void> again = client.connect();
        Delivery early = client.send(new Ordered(2));
        assertThat(client.closed()).isNotDone();
        sim.await("the second connection", again);
        sim.run(ofSeconds(1));
        assertThat(early.status()).isEqualTo(Status.DELIVERED);
        assertThat(events).containsExactly("CLOSED", "CONNECTING", "CONNECTED", "got 2");
        assertThat(inRoom).containsExactly("LEFT", "2 in stay 1");
        assertThat(joined.get(1).id()).isEqualTo(joined.get(0).id());
        assertThat(client.reason()).isEmpty();

        joined.get(1).kick("out");
        assertThat(sim.await("the kick", client.closed())).isEqualTo(Code.KICKED.because("out"));
        assertThat(first.join().code()).isEqualTo(Code.LEFT);
    }

    @Test
    void callsTakeEffectInTheirOrderThoughNoneIsWaitedFor() {
        Client<Up, Down> client = join(false);
        client.send(new Ordered(1));
        client.close();
        CompletableFuture<Void> givenUp = client.connect();
        Delivery never = client.send(new Ordered(2));
        client.close();
        CompletableFuture<Reason> second = client.closed();
        CompletableFuture<Void> third = client.connect();
        CompletableFuture<Void> same = client.connect();
        client.send(new Ordered(3));
        Call<Integer> call = client.request(new Twice(4));

        assertThat(sim.await("the answer", call.answer())).isEqualTo(8);
        assertThat(inRoom).containsExactly("1 in stay 0", "LEFT", "3 in stay " + (joined.size() - 1));
        assertThatThrownBy(givenUp::join).hasCauseInstanceOf(ConnectFailed.class);
        assertThat(never.status()).isEqualTo(Status.NOT_SENT);
        assertThat(List.of(second, third, same)).allMatch(done -> done.isDone() && !done.isCompletedExceptionally());
        assertThat(client.closed()).isNotDone();
    }

    @Test
    void aCloseAheadOfTheFirstConnectCallsThatOneOff() {
        sim.server(type);
        Client<Up, Down> client = sim.client(GAME).build();
        client.close();
        assertThatThrownBy(() -> sim.await("the failure", client.connect())).hasMessage("left");
        assertThat(joined).isEmpty();
        sim.await("the connection", client.connect());
    }

    @Test
    void aKickedClientStaysOutUntilItsListenerConnectsIt() {
        Client<Up, Down> client = join(false);
        joined.get(0).kick("out");
        sim.run(ofSeconds(60));
        assertThat(client.state()).isEqualTo(State.CLOSED);
        sim.await("the second connection", client.connect());

        client.onEnter(State.CLOSED, () -> {
            var unused = client.connect();
        });
        joined.get(1).kick("out");
        sim.await("the third join", () -> joined.size() == 3 && client.state() == State.CONNECTED);
    }

    @Test
    void aClientThatClosedWithNoLinkTakesThePlaceOfItsOldSeat() {
        Client<Up, Down> client = join(false);
        network.cut().outage(ofSeconds(2));
        sim.await("the loss", () -> client.state() == State.RECONNECTING);
        Delivery lost = client.send(new Ordered(1));
        client.close();
        sim.await("the second connection", client.connect());
        assertThat(lost.status()).isEqualTo(Status.NOT_SENT);
        assertThat(inRoom).containsExactly("REPLACED");
    }

    @Test
    void aClientThatAnotherHasReplacedCanReplaceItInTurn() {
        Client<Up, Down> first = join(false);
        Client<Up, Down> second = sim.connect(
                sim.client(GAME).room("r").key(first.seatKey().orElseThrow().key()));
        assertThat(sim.await("the first close", first.closed()).code()).isEqualTo(Code.REPLACED);
        sim.await("the way back", first.connect());
        assertThat(sim.await("the second close", second.closed()).code()).isEqualTo(Code.REPLACED);
    }

    @Test
    void aRefusedClientCanTryAgainAndOneThatCannotConnectInTimeIsDisconnected() {
        sim.server(type);
        Client<Up, Down> client =
                sim.client(GAME, network).room("r").create(false).build();
        assertThatThrownBy(() -> sim.await("the refusal", client.connect())).hasMessageStartingWith("no_room");
        sim.connect(sim.client(GAME).room("r"));
        network.outage(ofSeconds(40));
        assertThatThrownBy(() -> sim.await("the timeout", client.connect())).hasMessageStartingWith("link_lost");
        assertThat(client.state()).isEqualTo(State.DISCONNECTED);
        sim.await("the connection", client.connect());
    }

    @Test
    void onRealThreadsNoRequestFallsBetweenTwoConnections() {
        try (Flow flow = Flow.overWebSocket()) {
            flow.server(DOUBLER);
            Client<Up, Down> client = flow.connect(flow.client(GAME).room("r"));
            for (int n = 0; n < 60; n++) {
                client.close();
                if (n % 2 == 0) {
                    flow.await("the close", client.closed());
                }
                CompletableFuture<Void> again = client.connect();
                assertThat(flow.await("the answer", client.request(new Twice(n)).answer()))
                        .isEqualTo(2 * n);
                flow.await("the connection", again);
            }
        }
    }

    @Test
    void anExecutorThatWasShutDownIsNamedAndHoldsNoCloseUp() {
        ExecutorService own = Executors.newSingleThreadExecutor();
        try (LogLines log = new LogLines();
                Flow flow = Flow.inMemory()) {
            flow.server(DOUBLER);
            Client<Up, Down> client =
                    flow.connect(flow.client(GAME).executor(own).connectTimeout(ofSeconds(2)));
            own.shutdown();
            client.close();
            flow.await("the close", client.closed());
            assertThatThrownBy(() -> flow.await("the failure", client.connect()))
                    .isInstanceOf(ConnectFailed.class)
                    .hasMessageContaining("rejected");
            assertThat(log.lines).anyMatch(line -> line.contains("executor takes no tasks"));
        }
    }
}
