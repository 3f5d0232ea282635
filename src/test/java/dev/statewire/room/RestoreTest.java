package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Unordered;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Call;
import dev.statewire.session.Reason;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rooms across a stop and a crash of their server. */
class RestoreTest {
    record Log(Map<String, List<Integer>> ordered, Map<String, List<Integer>> unordered, List<String> events) {
        Log() {
            this(new TreeMap<>(), new TreeMap<>(), new ArrayList<>());
        }
    }

    record Score(int points) {}

    record Bell(int n) {}

    private static final Endpoint<Up, Down> WORLD = GAME.withComponents(Score.class);

    private Simulation sim = new Simulation(1);
    private final LogLines logged = new LogLines();
    private final Map<String, Log> logs = new HashMap<>();
    private Room<Up, Down> room;
    private Consumer<Room<Up, Down>> extra = room -> {};
    private int handled;
    private int seats = 100;
    private RoomServer server;

    @AfterEach
    void closeLog() {
        logged.close();
    }

    private void start() {
        server = sim.savingServer(type());
    }

    private RoomType<Up, Down> type() {
        return RoomType.of(WORLD, seats, made -> {
            room = made;
            Log log = made.state(Log.class, Log::new);
            logs.put(made.name(), log);
            made.onCreate(() -> log.events().add("created"));
            made.onJoin(member -> {
                log.events().add("join");
                log.ordered().put(member.id(), new ArrayList<>());
                log.unordered().put(member.id(), new ArrayList<>());
            });
            made.on(Ordered.class, (from, m) -> {
                handled++;
                log.ordered().get(from.id()).add(m.n());
                made.world().set(from.entity(), new Score(m.n()));
                from.send(m);
            });
            made.on(Unordered.class, (from, m) -> log.unordered().get(from.id()).add(m.n()));
            made.onEvent(
                    Bell.class, bell -> log.events().add("bell at " + made.now().toSeconds()));
            made.onEvent(WorkFailed.class, failed -> log.events().add("failed " + failed.name()));
            extra.accept(made);
        });
    }

    private void deploy() {
        sim.await("the hand-over", server.stop());
        start();
    }

    private void crash() {
        sim.crash();
        start();
    }

    private Client<Up, Down> join() {
        return sim.connect(sim.client(WORLD).room("r"));
    }

    private long commits() {
        return server.counters(WORLD).commits();
    }

    @Test
    void aRoomThatItsSetUpClosesDuringARestoreIsGoneAndItsNameIsFree() {
        start();
        join();
        sim.await("the hand-over", server.stop());
        extra = made -> {
            extra = next -> {};
            made.close("its season is over");
        };
        start();
        sim.run(ofSeconds(5));

        assertThat(logs.get("r").events()).containsExactly("created", "join");
        assertThat(server.rooms()).hasSize(1);
        assertThat(server.counters(WORLD).restores()).isZero();
        assertThat(join().state()).isEqualTo(State.CONNECTED);
    }

    @ParameterizedTest(name = "crashes: {0}, over UDP: {1}")
    @CsvSource({"false, false, 150", "true, false, 400", "false, true, 40", "true, true, 80"})
    void eachMessageCountsOnceInTheSurvivingState(boolean crashes, boolean udp, int schedules) {
        List<Integer> all = IntStream.range(0, 60).boxed().toList();
        List<Long> rewinds = new ArrayList<>();
        Simulation.check(schedules, fresh -> {
            sim = fresh;
            handled = 0;
            start();
            RandomGenerator random = sim.random();
            Map<Client<Up, Down>, List<Integer>> echoes = new LinkedHashMap<>();
            List<Reason> lost = new ArrayList<>();
            for (int i = 0; i < 3; i++) {
                Network network =
                        sim.network().latency(ofMillis(random.nextInt(80))).loss(random.nextDouble(0.1));
                Client<Up, Down> client = (udp ? sim.udpClient(WORLD, network) : sim.client(WORLD, network))
                        .room("r")
                        .connectTimeout(ofMinutes(2))
                        .build();
                echoes.put(client, new ArrayList<>());
                client.on(Ordered.class, echo -> echoes.get(client).add(echo.n()));
                client.onRewind(rewinds::add);
                client.onSessionLost(lost::add);
                sim.after(
                        ofMillis(random.nextInt(2_000)),
                        () -> assertThat(client.connect()).isNotNull());
                sim.after(ofMillis(random.nextInt(6_000)), network::cut);
                all.forEach(n -> sim.after(ofMillis(100L * n), () -> {
                    client.send(new Ordered(n));
                    client.send(new Unordered(n));
                }));
            }
            for (int i = 0; i < 4; i++) {
                sim.run(ofMillis(random.nextInt(random.nextBoolean() ? 20 : 2_500)));
                if (crashes && random.nextInt(4) > 0) {
                    crash();
                } else {
                    deploy();
                }
            }
            sim.run(ofSeconds(50));

            assertThat(lost).isEmpty();
            assertThat(logs.get("r").events()).containsExactly("created", "join", "join", "join");
            echoes.forEach((client, echoed) -> {
                String id = client.id().orElseThrow();
                assertThat(logs.get("r").ordered().get(id)).isEqualTo(all);
                assertThat(logs.get("r").unordered().get(id)).containsExactlyInAnyOrderElementsOf(all);
                assertThat(echoed).isEqualTo(all);
                assertThat(client.world().self().orElseThrow().get(Score.class)).isEqualTo(new Score(59));
                assertThat(client.bufferedBytes()).isZero();
            });
            assertThat(crashes || handled == 3 * all.size())
                    .as("no handler ran twice")
                    .isTrue();
        });
        assertThat(rewinds).isEmpty();
        assertThat(logged.lines).isEmpty();
    }

    @Test
    void aClientIsToldTheTickThatTheRoomWentBackTo() {
        extra = room -> room.onTick(
                10, tick -> room.members().forEach(m -> room.world().set(m.entity(), new Score((int) tick))));
        start();
        Client<Up, Down> ann = join();
        List<Long> rewinds = new ArrayList<>();
        ann.onRewind(rewinds::add);
        sim.run(ofMillis(3_750));
        assertThat(ann.world().self().orElseThrow().get(Score.class)).isEqualTo(new Score(37));

        crash();
        sim.await("the rewind", () -> !rewinds.isEmpty() && ann.world().isSynced());
        assertThat(rewinds).as("the last commit was at 3 s").containsExactly(30L);
        assertThat(ann.world().self().orElseThrow().get(Score.class).points()).isBetween(30, 35);
    }

    @Test
    void nothingIsWrittenWhileNothingChanges() {
        extra = room -> room.onTick(20, tick -> {});
        start();
        Client<Up, Down> ann = join();
        sim.run(ofSeconds(3));
        long idle = commits();
        sim.run(ofSeconds(20));
        assertThat(commits()).isEqualTo(idle);

        for (int n = 0; n < 50; n++) {
            ann.send(new Ordered(n));
            sim.run(ofMillis(100));
        }
        sim.run(ofSeconds(2));
        assertThat(commits() - idle)
                .as("each message, and at last that its echo has arrived")
                .isEqualTo(51);
    }

    @Test
    void timersAndStreamsGoOnWhereTheyWere() {
        start();
        join();
        room.setTimer("bell", ofSeconds(10), new Bell(1));
        Snapshot before = room.world().snapshots().take("before");
        long next = room.random().nextLong();
        room.world().snapshots().apply(before);
        sim.run(ofSeconds(4));
        deploy();
        sim.run(ofSeconds(7));

        assertThat(logs.get("r").events()).containsExactly("created", "join", "bell at 10");
        assertThat(room.random().nextLong()).isEqualTo(next);
    }

    @Test
    void aRequestWhoseWorkDidNotComeBackIsRejected() {
        extra = room -> room.onRequest(Twice.class, (from, twice, ticket) -> room.offload(ticket, () -> new Bell(1)));
        Call<Integer> call;
        try (Machine machine = new Machine()) {
            sim = machine.sim;
            machine.settings = builder -> builder.workers(neverRun -> {});
            machine.start(type());
            call = machine.join(WORLD, "ann").request(new Twice(1));
            sim.run(ofSeconds(2));
            assertThat(call.answer()).isNotDone();
            machine.crash();
        }
        sim.await("the outcome", call.answer()::isDone);

        assertThat(call.outcome()).isEqualTo(Call.Outcome.REJECTED);
        assertThat(logs.get("r").events()).contains("failed Twice");
    }

    @Test
    void aRoomThatClosedOrThatNobodyCameBackToIsNotRestored() {
        start();
        join();
        room.close("over");
        sim.connect(sim.client(WORLD).room("left"));
        sim.run(ofSeconds(2));
        crash();
        sim.run(ofSeconds(1));
        assertThat(server.rooms()).extracting(handle -> handle.address().room()).containsExactly("left");

        Network gone = sim.network();
        sim.connect(sim.client(WORLD, gone).room("abandoned"));
        gone.outage(ofMinutes(10));
        deploy();
        sim.run(ofSeconds(70));
        deploy();
        sim.run(ofSeconds(1));
        assertThat(server.rooms()).extracting(handle -> handle.address().room()).containsExactly("left");
    }

    @Test
    void seatsAreStillTakenAfterARestart() {
        seats = 2;
        start();
        List<Client<Up, Down>> clients = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            clients.add(sim.connect(sim.client(WORLD)));
            if (i == 2) {
                deploy();
                sim.run(ofMillis(50));
            }
        }
        assertThat(clients.get(3).room())
                .isEqualTo(clients.get(2).room())
                .isNotEqualTo(clients.get(1).room());
    }

    @Test
    void aBroadcastThatManyHaveYetToConfirmIsSavedOnce() {
        start();
        for (int i = 0; i < 20; i++) {
            Network network = sim.network();
            sim.connect(sim.client(WORLD, network).room("r"));
            network.outage(ofSeconds(30));
        }
        room.broadcast(Game.ofSize(100_000));
        assertThat(Deploys.bodyOfCheckpoint(room).length).isBetween(100_000, 120_000);
    }

    static final class Before {
        record Unit(int hp) {}
    }

    static final class After {
        record Unit(int hp, String title) {}
    }

    private void serve(Class<? extends Record> component, Consumer<Room<Up, Down>> setUp) {
        server = sim.savingServer(RoomType.of(GAME.withComponents(component), setUp.andThen(made -> room = made)));
        sim.await("the room", server.open(GAME, "r"));
    }

    @Test
    void aComponentMayHaveGainedAField() {
        serve(Before.Unit.class, room -> room.onCreate(() -> room.world().spawn(new Before.Unit(7))));
        sim.await("the stop", server.stop());
        serve(After.Unit.class, room -> {});

        assertThat(room.world().with(After.Unit.class))
                .extracting(unit -> room.world().get(unit, After.Unit.class))
                .containsExactly(new After.Unit(7, null));
    }

    @Test
    void aCheckpointWhoseSetUpFailsIsReportedAndTheRoomStartsAnew() {
        serve(Before.Unit.class, room -> room.onCreate(() -> room.world().spawn(new Before.Unit(7))));
        sim.await("the stop", server.stop());
        int[] setUps = {0};

        serve(Score.class, room -> {
            if (setUps[0]++ == 0) {
                throw new IllegalStateException("no database");
            }
        });

        assertThat(server.counters(GAME).setAside()).isOne();
        assertThat(logged.lines).singleElement().asString().contains("game/r", "no database", "set aside");
    }
}
