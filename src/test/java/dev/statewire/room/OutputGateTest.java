package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.world.Commitment;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What waits for the store, and what goes ahead of it. */
class OutputGateTest {
    record Score(long points) {}

    record Move(Stamp stamp) implements Stamped {}

    private static final Endpoint<Up, Down> WORLD = GAME.withComponents(Score.class);
    private static final Endpoint<Move, NoMessages> MOVES =
            Endpoint.of("moves", Move.class, NoMessages.class).withComponents(Score.class);

    private final Machine on = new Machine();
    private final List<Down> heard = new ArrayList<>();
    private final List<Object> troubles = new ArrayList<>();
    private Room<Up, Down> room;
    private int handled;

    @AfterEach
    void close() {
        on.close();
    }

    private Client<Up, Down> serveAndJoin(Endpoint<Up, Down> endpoint, Consumer<Room<Up, Down>> more) {
        on.start(RoomType.of(endpoint, made -> {
            room = made;
            made.answer(Twice.class, (from, twice) -> {
                handled++;
                made.world().set(from.entity(), new Score(twice.n()));
                from.send(new Ordered(twice.n()));
                from.send(new Lossy(twice.n()));
                return 2 * twice.n();
            });
            made.on(Text.class, (from, text) -> handled++);
            more.accept(made);
        }));
        Client<Up, Down> ann = on.join(endpoint, "ann");
        ann.on(Down.class, heard::add);
        ann.onRewind(troubles::add);
        ann.onSessionLost(troubles::add);
        ann.onResume(() -> troubles.add("resumed"));
        on.settle();
        return ann;
    }

    private static Optional<Long> scoreOf(Client<?, ?> client) {
        return client.world().self().flatMap(self -> self.find(Score.class)).map(Score::points);
    }

    @Test
    void whileTheStoreFailsOnlyUnreliableMessagesGoAndThenAllGoesOn() {
        Client<Up, Down> ann = serveAndJoin(WORLD, room -> {});
        on.diskFails = true;
        Call<Integer> call = ann.request(new Twice(4), ofMinutes(5));
        CompletableFuture<Void> joined = on.client(WORLD, "bob")
                .room("r")
                .connectTimeout(ofMinutes(5))
                .build()
                .connect();
        on.sim.run(ofMinutes(2));

        assertThat(handled).isOne();
        assertThat(heard).containsExactly(new Lossy(4));
        assertThat(call.delivery().status()).isEqualTo(Status.SENT);
        assertThat(List.of(call.answer(), joined)).noneMatch(CompletableFuture::isDone);
        assertThat(scoreOf(ann)).isEmpty();
        assertThat(on.server.storeProblem()).contains("the disk failed");
        assertThat(on.log.lines).hasSize(1);

        on.diskFails = false;
        on.sim.await("bob", joined);
        on.settle();

        assertThat(call.answer()).isCompletedWithValue(8);
        assertThat(heard).containsExactly(new Lossy(4), new Ordered(4));
        assertThat(scoreOf(ann)).contains(4L);
        assertThat(on.server.storeProblem()).isEmpty();
        assertThat(troubles).isEmpty();
    }

    @Test
    void aDiskThatHangsShowsToo() {
        Client<Up, Down> ann = serveAndJoin(WORLD, room -> {});
        on.diskTime = () -> ofSeconds(10);
        Call<Integer> call = ann.request(new Twice(4));
        on.sim.run(ofSeconds(4));
        assertThat(on.server.storeProblem()).contains("a write has had no answer for 3 s");

        assertThat(on.sim.await("the answer", call.answer())).isEqualTo(8);
        assertThat(on.server.storeProblem()).isEmpty();
    }

    @ParameterizedTest(name = "a close, and not a kick: {0}")
    @ValueSource(booleans = {false, true})
    void theEndOfASessionWaitsWithItsLastWords(boolean closes) {
        Client<Up, Down> ann = serveAndJoin(
                WORLD,
                room -> room.on(Ordered.class, (from, any) -> {
                    from.send(new Text("last"));
                    Runnable end = closes ? () -> room.close("over") : () -> from.kick("out");
                    end.run();
                }));
        on.diskFails = true;
        Delivery sent = ann.send(new Ordered(1));
        on.sim.run(ofSeconds(12));
        assertThat(ann.state()).isEqualTo(State.CONNECTED);
        assertThat(heard).isEmpty();

        on.diskFails = false;
        on.settle();

        assertThat(heard).containsExactly(new Text("last"));
        assertThat(sent.status()).isEqualTo(Status.DELIVERED);
        assertThat(ann.reason().orElseThrow().code()).isEqualTo(closes ? Code.ROOM_CLOSED : Code.KICKED);
    }

    @Test
    void aSessionOutlastsTheResumeWindowOnAStoreThatFails() {
        Client<Up, Down> ann = serveAndJoin(WORLD, room -> {});
        on.diskFails = true;
        Call<Integer> call = ann.request(new Twice(4), ofMinutes(5));
        on.settle();
        on.cutLinks();
        on.sim.run(ofMinutes(2));
        assertThat(call.delivery().status()).isEqualTo(Status.SENT);
        on.diskFails = false;

        assertThat(on.sim.await("the answer", call.answer())).isEqualTo(8);
        assertThat(handled).isOne();
        assertThat(troubles).containsExactly("resumed");
    }

    @Test
    void whatWaitsIsBoundedAndPushesBackWithoutCostingTheLink() {
        Client<Up, Down> ann = serveAndJoin(WORLD, room -> {});
        on.diskFails = true;
        IntStream.range(0, 600).forEach(i -> ann.send(Game.ofSize(10_000)));
        on.sim.run(ofMinutes(1));
        assertThat(handled).isBetween(100, 110);

        on.diskFails = false;
        on.sim.run(ofSeconds(2));

        assertThat(handled).isEqualTo(600);
        assertThat(ann.bufferedBytes()).isZero();
        assertThat(troubles).isEmpty();
    }

    @Test
    void aChannelThatKeepsTheLatestStillDoesForAClientThatIsAway() {
        Endpoint<Up, Down> latest = WORLD.withChannel(
                Channel.of(7, Channel.Kind.ORDERED).withOverflow(Channel.Overflow.KEEP_LATEST), Ordered.class);
        serveAndJoin(latest, room -> {});
        on.authenticator = token -> new CompletableFuture<>();
        on.cutLinks();
        for (int n = 1; n <= 50; n++) {
            room.broadcast(new Ordered(n));
            on.sim.run(ofMillis(n % 5));
        }
        on.settle();
        on.authenticator = token -> completedFuture(Identity.of(token));
        on.crash();
        on.sim.run(ofSeconds(10));

        assertThat(heard).containsExactly(new Ordered(50));
    }

    @Test
    void aRevealedSeedAndWhatIsDrawnFromASecretWaitEvenInARoomWithATick() {
        Client<Up, Down> ann = serveAndJoin(WORLD, room -> room.onTick(20, tick -> {}));
        room.world().secret("deck");
        on.settle();
        on.diskFails = true;
        long drawn = room.world().secret("deck").nextLong();
        room.world().set(room.members().get(0).entity(), new Score(drawn));
        room.world().reveal("deck");
        room.broadcast(new Lossy(1));
        on.settle();
        assertThat(scoreOf(ann)).isEmpty();
        assertThat(heard).isEmpty();
        assertThat(ann.world()
                        .with(Commitment.class)
                        .get(0)
                        .get(Commitment.class)
                        .seed())
                .isNull();

        on.diskFails = false;
        on.settle();

        assertThat(heard).containsExactly(new Lossy(1));
        assertThat(ann.world()
                        .with(Commitment.class)
                        .get(0)
                        .get(Commitment.class)
                        .verify()
                        .orElseThrow()
                        .nextLong())
                .isEqualTo(drawn);
    }

    private Client<Move, NoMessages> serveMoves(Endpoint<Move, NoMessages> endpoint) {
        on.start(RoomType.of(endpoint, room -> {
            room.onTick(50, tick -> {});
            room.onInput(
                    Move.class,
                    (world, self, move) ->
                            world.set(self, new Score(move.stamp().number())));
        }));
        Client<Move, NoMessages> ann = on.join(endpoint, "ann");
        ann.onRewind(troubles::add);
        on.settle();
        return ann;
    }

    private Delivery moveFor(Client<Move, NoMessages> ann, int from, int to) {
        Delivery last = null;
        for (int number = from; number <= to; number++) {
            last = ann.send(new Move(new Stamp(0, number)));
            on.sim.run(ofMillis(20));
        }
        on.sim.run(ofMillis(30));
        return last;
    }

    @Test
    void movementNeitherWaitsForTheDiskNorWritesForEachTickAndCountsOnceThroughACrash() {
        Client<Move, NoMessages> ann = serveMoves(MOVES);
        long writes = on.writes;
        moveFor(ann, 1, 250);
        assertThat(on.writes - writes).isBetween(5L, 6L);

        on.diskFails = true;
        assertThat(moveFor(ann, 251, 300).status()).isEqualTo(Status.DELIVERED);
        assertThat(scoreOf(ann)).contains(300L);
        on.diskFails = false;
        on.crash();

        assertThat(troubles).hasSize(1);
        assertThat(scoreOf(ann)).contains(300L);
    }

    @Test
    void anEndpointCanAskThatItsStatesWaitToo() {
        Client<Move, NoMessages> ann = serveMoves(MOVES.withCommittedStates());
        moveFor(ann, 1, 10);
        on.diskFails = true;

        assertThat(moveFor(ann, 11, 20).status()).isEqualTo(Status.SENT);
        assertThat(scoreOf(ann)).contains(10L);
        on.diskFails = false;
        on.crash();

        assertThat(troubles).isEmpty();
        assertThat(scoreOf(ann)).contains(20L);
    }

    @Test
    void aRawRoomsReliableMessagesWaitAndKeepTheirOrder() {
        Endpoint<Bytes, Bytes> raw = Endpoint.raw("raw");
        Simulation sim = new Simulation(1);
        List<String> events = new ArrayList<>();
        RoomServer server = sim.savingServer(RoomType.of(
                raw,
                room -> room.on(Bytes.class, (from, bytes) -> {
                    room.world().spawn();
                    IntStream.range(0, 3).forEach(n -> from.send(new Bytes(2, new byte[] {(byte) n})));
                    from.send(new Bytes(0, new byte[] {9}));
                    from.kick("done");
                })));
        LinkLimits limits = new LinkLimits(1 << 16, ofSeconds(15), ByteBudget.unlimited());
        Link link = sim.await(
                "a link", sim.udpDialer(sim.network()).dial(sim.loop(), new Address("raw", "r"), null, limits));
        sim.run(ofSeconds(1));
        long commits = server.counters(raw).commits();
        link.expect(raw.down().channels(), true);
        link.listen(new Link.Listener() {
            @Override
            public void onMessage(int channel, byte[] payload, boolean text) {
                events.add(payload[0] + (server.counters(raw).commits() > commits ? " after" : " before"));
            }

            @Override
            public void onClosed(String reason) {
                events.add("closed");
            }
        });
        link.send(Channel.ORDERED, new byte[1], 1, false);
        link.flush();
        sim.run(ofSeconds(5));

        assertThat(events).containsExactly("9 before", "0 after", "1 after", "2 after", "closed");
        assertThat(server.bufferedBytes()).isZero();
    }
}
