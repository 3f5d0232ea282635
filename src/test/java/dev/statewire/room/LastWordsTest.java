package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.session.Call;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.Status;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a handler does just before it sends a member away. */
class LastWordsTest {
    record Finish() implements Request<String> {}

    sealed interface Down {}

    record Won(Entity trophy) implements Down {}

    record Line(int number, String text) implements Down {}

    record Aside(int number) implements Down {}

    record Score(int points) {}

    record Scroll(String text) {}

    private static final Endpoint<Finish, Down> GAME = Endpoint.of("game", Finish.class, Down.class)
            .withChannel(Channel.of(7, Channel.Kind.ORDERED), Aside.class)
            .withComponents(Score.class, Scroll.class);

    private Simulation sim = new Simulation(1);
    private RoomServer server;
    private Room<Finish, Down> room;

    private void serve(boolean ticks, BiConsumer<Room<Finish, Down>, Member<Finish, Down>> finish) {
        server = sim.server(RoomType.of(GAME, made -> {
            room = made;
            if (ticks) {
                made.onTick(20, tick -> made.broadcast(new Aside((int) tick)));
            }
            made.onJoin(member -> made.world().set(member.entity(), new Score(0)));
            made.answer(Finish.class, (from, request) -> {
                finish.accept(made, from);
                return "done";
            });
        }));
    }

    private Client<Finish, Down> join() {
        Client<Finish, Down> client = sim.connect(sim.client(GAME).room("r"));
        sim.run(ofSeconds(1));
        return client;
    }

    private static int scoreOf(Client<?, ?> client) {
        return client.world().self().orElseThrow().get(Score.class).points();
    }

    @ParameterizedTest(name = "kicks: {0}, over UDP: {1}")
    @CsvSource({"false, false", "true, false", "false, true", "true, true"})
    void theLastStateTheLastMessagesAndTheAnswerArriveBeforeTheBye(boolean kicks, boolean udp) {
        Simulation.check(20, fresh -> {
            sim = fresh;
            RandomGenerator random = sim.random();
            int lines = random.nextBoolean() ? 1 : 12;
            String text = random.ints(lines == 1 ? 1 : 40_000, 'a', 'z')
                    .mapToObj(Character::toString)
                    .collect(Collectors.joining());
            serve(random.nextBoolean(), (made, from) -> {
                made.world().set(from.entity(), new Score(10));
                made.broadcast(new Won(made.world().spawn(new Scroll(text))));
                IntStream.range(0, lines).forEach(number -> from.send(new Line(number, text)));
                from.send(new Aside(-1));
                if (kicks) {
                    from.kick("out");
                } else {
                    made.close("over");
                }
            });
            Network network = sim.network()
                    .latency(ofMillis(20))
                    .jitter(ofMillis(20))
                    .loss(0.05)
                    .reordering(0.1);
            Client<Finish, Down> client =
                    sim.connect((udp ? sim.udpClient(GAME, network) : sim.client(GAME, network)).room("r"));
            List<Object> got = new ArrayList<>();
            List<Integer> asides = new ArrayList<>();
            client.on(
                    Won.class,
                    won -> got.add(
                            client.world().find(won.trophy()).orElseThrow().get(Scroll.class)));
            client.on(Line.class, line -> got.add(line.number()));
            client.on(Aside.class, aside -> asides.add(aside.number()));
            sim.run(ofMillis(random.nextInt(1000)));

            Call<String> call = client.request(new Finish());
            Reason why = sim.await("the end", client.closed());
            sim.run(ofSeconds(20));

            assertThat(why.code()).isEqualTo(kicks ? Reason.Code.KICKED : Reason.Code.ROOM_CLOSED);
            assertThat(got)
                    .isEqualTo(Stream.concat(
                                    Stream.of(new Scroll(text)),
                                    IntStream.range(0, lines).boxed())
                            .toList());
            assertThat(asides).doesNotHaveDuplicates().endsWith(-1);
            assertThat(scoreOf(client)).isEqualTo(10);
            assertThat(call.answer()).isCompletedWithValue("done");
            assertThat(server.bufferedBytes()).isZero();
        });
    }

    @Test
    void whatFollowsAKickIsNotForTheKickedAndTheOthersGetTheHandlersWorkWhole() {
        List<Status> sent = new ArrayList<>();
        serve(true, (made, from) -> {
            Entity other = made.members().get(1).entity();
            made.world().set(other, new Score(1));
            from.kick("out");
            made.world().set(other, new Score(2));
            made.world().spawn(new Scroll("the answer"));
            sent.add(from.send(new Line(0, "late")).status());
        });
        Client<Finish, Down> ann = join();
        Client<Finish, Down> bob = join();
        List<Integer> seen = new ArrayList<>();
        bob.world().onChange(Score.class, (entity, now, before) -> seen.add(now.points()));

        ann.send(new Finish());
        sim.run(ofSeconds(1));

        assertThat(ann.world().with(Score.class))
                .extracting(entity -> entity.get(Score.class).points())
                .containsExactly(0, 1);
        assertThat(ann.world().with(Scroll.class)).isEmpty();
        assertThat(sent).containsExactly(Status.NOT_SENT);
        assertThat(seen).containsExactly(2);
    }

    @Test
    void aKickInAChangeThatIsUndoneShowsNoneOfThatChange() {
        serve(false, (made, from) -> {
            made.world().set(from.entity(), new Score(1));
            made.world().atomically(() -> {
                made.world().set(from.entity(), new Score(2));
                from.kick("out");
                throw new Refusal("no");
            });
        });
        Client<Finish, Down> ann = join();

        Call<String> call = ann.request(new Finish());
        sim.run(ofSeconds(1));

        assertThat(scoreOf(ann)).isOne();
        assertThat(call.outcome()).isEqualTo(Call.Outcome.REJECTED);
    }

    @Test
    void aKickInAChangeThatSucceedsShowsAllOfThatChange() {
        serve(false, (made, from) -> {
            made.world().atomically(() -> {
                made.world().set(from.entity(), new Score(1));
                from.kick("out");
                made.world().set(from.entity(), new Score(2));
            });
            made.world().set(from.entity(), new Score(3));
        });
        Client<Finish, Down> ann = join();

        ann.send(new Finish());
        sim.run(ofSeconds(1));

        assertThat(scoreOf(ann)).isEqualTo(2);
    }

    @Test
    void atACloseFromOutsideEveryoneGetsTheSameLastWorld() {
        serve(false, (made, from) -> {});
        List<Client<Finish, Down>> clients = List.of(join(), join(), join());

        room.members().forEach(member -> room.world().set(member.entity(), new Score(5)));
        room.handle().close("over");
        sim.run(ofSeconds(1));

        assertThat(clients)
                .allSatisfy(client -> assertThat(client.world().with(Score.class))
                        .extracting(entity -> entity.get(Score.class).points())
                        .containsExactly(5, 5, 5));
    }

    @Test
    void aRoomThatClosesForAReleaseStillSendsIt() {
        server = sim.server(RoomType.of(GAME, made -> made.onRelease(release -> made.close("outdated"))));
        Client<Finish, Down> ann = join();

        server.publish(new SignedRelease("v2", "{}".getBytes(UTF_8), new byte[] {1}));

        assertThat(sim.await("the end", ann.closed()).code()).isEqualTo(Reason.Code.ROOM_CLOSED);
        assertThat(ann.release().map(SignedRelease::version)).contains("v2");
    }

    @Test
    void aClientThatReadsNothingIsNotWaitedForLong() {
        serve(false, (made, from) -> {});
        Network network = sim.network();
        sim.connect(sim.client(GAME, network).room("r"));
        network.outage(ofSeconds(14));
        IntStream.range(0, 9).forEach(number -> room.broadcast(new Line(number, "x".repeat(100_000))));

        room.close("over");

        assertThat(server.bufferedBytes()).isGreaterThan(500_000);
        sim.run(ofSeconds(11));
        assertThat(List.of(server.bufferedBytes(), (long) server.connections())).containsOnly(0L);
    }

    @Test
    void whatTheHandlerHidesAfterAKickIsNotShownToTheKicked() {
        serve(true, (made, from) -> {
            World world = made.world();
            Entity dealt = world.spawn(new Scroll("bob's card"));
            Entity open = world.spawn(new Scroll("the back"), new Score(7));
            from.kick("out");
            world.show(dealt, Audience.only("bob"));
            world.set(open, new Score(7), Audience.only("bob"));
        });
        Client<Finish, Down> ann = join();

        ann.send(new Finish());
        sim.run(ofSeconds(1));

        assertThat(ann.world().with(Scroll.class)).singleElement().satisfies(card -> {
            assertThat(card.get(Scroll.class)).isEqualTo(new Scroll("the back"));
            assertThat(card.find(Score.class)).isEmpty();
        });
    }

    @Test
    void aKickShowsTheOthersNothingBeforeTheTickEnds() {
        List<Entity> cards = new ArrayList<>();
        serve(true, (made, from) -> {
            cards.add(made.world().spawn(new Scroll("ann's card")));
            from.kick("out");
            made.world().show(cards.get(0), Audience.only("ann"));
        });
        Client<Finish, Down> ann = join();
        Client<Finish, Down> bob = join();
        List<Scroll> seen = new ArrayList<>();
        bob.world().onChange(Scroll.class, (entity, now, before) -> seen.add(now));

        ann.send(new Finish());
        sim.run(ofSeconds(1));

        assertThat(room.world().with(Scroll.class)).isEqualTo(cards);
        assertThat(seen).isEmpty();
    }

    @Test
    void aClientThatReplacesItselfCannotLookBetweenTwoTicks() {
        sim.server(
                token -> CompletableFuture.completedFuture(Identity.of(token)),
                Limits.DEFAULT,
                RoomType.of(GAME, made -> {
                    room = made;
                    made.onTick(1, tick -> {});
                }));
        Client<Finish, Down> first = sim.connect(sim.client(GAME).room("r").token("ann"));
        sim.run(ofMillis(1100));
        room.world().spawn(new Scroll("until the tick"));

        sim.connect(sim.client(GAME).room("r").token("ann"));

        assertThat(sim.await("the end", first.closed()).code()).isEqualTo(Reason.Code.REPLACED);
        assertThat(first.world().with(Scroll.class)).isEmpty();
    }

    @ParameterizedTest(name = "kicks: {0}")
    @ValueSource(booleans = {false, true})
    void aTicketCanBeAnsweredByTheHandlerThatEndedItsMember(boolean kicks) {
        sim.server(RoomType.of(
                GAME,
                made -> made.onRequest(Finish.class, (from, request, ticket) -> {
                    if (kicks) {
                        from.kick("out");
                    } else {
                        made.close("over");
                    }
                    made.reply(ticket, "done");
                })));

        Call<String> call = join().request(new Finish());
        sim.run(ofSeconds(1));

        assertThat(call.answer()).isCompletedWithValue("done");
    }
}
