package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Unordered;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Status;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Traffic of every kind, both ways, under random faults. */
class FaultScheduleTest {
    private static final int ROUNDS = 30;
    private static final Duration PATIENT = Duration.ofHours(1);
    private static final List<Integer> ALL = IntStream.range(0, ROUNDS).boxed().toList();

    /** Over UDP each cut costs a timeout, and several in a row can outlast the usual window. */
    private static final Limits LASTING = new Limits() {
        @Override
        public Duration resumeWindow() {
            return PATIENT;
        }
    };

    /** What one side has sent to the other, and what the other has seen of it. */
    private static final class Direction {
        final List<Delivery> ordered = new ArrayList<>();
        final List<Delivery> unordered = new ArrayList<>();
        final List<Call<Integer>> calls = new ArrayList<>();
        final List<Integer> gotOrdered = new ArrayList<>();
        final List<Integer> gotUnordered = new ArrayList<>();
        final List<Integer> gotLossy = new ArrayList<>();
        final List<Integer> handled = new ArrayList<>();

        int answer(Twice twice) {
            handled.add(twice.n());
            return 2 * twice.n();
        }

        boolean isSettled() {
            return calls.stream().allMatch(call -> call.answer().isDone())
                    && ordered.stream().allMatch(sent -> sent.settled().isDone())
                    && unordered.stream().allMatch(sent -> sent.settled().isDone());
        }

        void assertExactlyOnce() {
            assertThat(gotOrdered).isEqualTo(ALL);
            assertThat(gotUnordered.stream().sorted().toList()).isEqualTo(ALL);
            assertThat(gotLossy).isSorted().doesNotHaveDuplicates();
            assertThat(handled).isEqualTo(ALL);
            assertThat(calls.stream().map(call -> call.answer().join() / 2).toList())
                    .isEqualTo(ALL);
            assertThat(ordered).allMatch(sent -> sent.status() == Status.DELIVERED);
            assertThat(unordered).allMatch(sent -> sent.status() == Status.DELIVERED);
        }
    }

    private static void inject(Simulation sim, Network network, int longestOutageMs) {
        RandomGenerator random = sim.random();
        switch (random.nextInt(4)) {
            case 0 -> network.cut();
            case 1 -> network.cut(ofMillis(random.nextInt(300)), ofMillis(random.nextInt(20_000)));
            case 2 -> network.cut(ofMillis(random.nextInt(3_000)), ofMillis(random.nextInt(300)));
            default -> network.outage(ofMillis(random.nextInt(longestOutageMs)));
        }
    }

    private static Network unsteady(Simulation sim) {
        RandomGenerator random = sim.random();
        return sim.network()
                .latency(ofMillis(random.nextInt(120)))
                .jitter(ofMillis(random.nextInt(60)))
                .loss(random.nextDouble(0.3))
                .duplication(random.nextDouble(0.2))
                .reordering(random.nextDouble(0.3));
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @CsvSource({"false, 1000", "true, 200"})
    void whileSessionsLiveEverythingArrivesOnceAndInOrder(boolean udp, int schedules) {
        AtomicInteger resumes = new AtomicInteger();
        Simulation.check(schedules, sim -> {
            Map<String, Direction> up = new HashMap<>();
            List<Member<Up, Down>> joined = new ArrayList<>();
            RoomServer server = sim.server(Authenticator.none(), LASTING, RoomType.of(GAME, room -> {
                room.onJoin(joined::add);
                room.on(Ordered.class, (from, m) -> up.get(from.id()).gotOrdered.add(m.n()));
                room.on(
                        Unordered.class,
                        (from, m) -> up.get(from.id()).gotUnordered.add(m.n()));
                room.on(Lossy.class, (from, m) -> up.get(from.id()).gotLossy.add(m.n()));
                room.answer(Twice.class, (from, twice) -> up.get(from.id()).answer(twice));
            }));
            List<Direction> directions = new ArrayList<>();
            for (int i = 0; i < 2; i++) {
                Network network = unsteady(sim);
                for (int faults = 0; faults < 6; faults++) { // From the start, so that some hit the handshake.
                    sim.after(
                            ofMillis(sim.random().nextInt(faults == 0 ? 400 : 6_000)),
                            () -> inject(sim, network, 20_000));
                }
                Client<Up, Down> client = sim.connect((udp ? sim.udpClient(GAME, network) : sim.client(GAME, network))
                        .room("r")
                        .connectTimeout(PATIENT));
                client.onResume(resumes::incrementAndGet);
                Direction toRoom = up.computeIfAbsent(client.id().orElseThrow(), id -> new Direction());
                Direction toClient = listen(client);
                scheduleTraffic(sim, client, toRoom, joined.get(i), toClient);
                directions.addAll(List.of(toRoom, toClient));
            }
            sim.run(ofSeconds(7));
            sim.await("all to settle", () -> directions.stream().allMatch(Direction::isSettled));
            sim.await("the server's buffers to empty", () -> server.bufferedBytes() == 0);

            directions.forEach(Direction::assertExactlyOnce);
            assertThat(joined).hasSize(2);
        });
        assertThat(resumes).hasPositiveValue();
    }

    private static Direction listen(Client<Up, Down> client) {
        Direction down = new Direction();
        client.on(Ordered.class, m -> down.gotOrdered.add(m.n()));
        client.on(Unordered.class, m -> down.gotUnordered.add(m.n()));
        client.on(Lossy.class, m -> down.gotLossy.add(m.n()));
        client.answer(Twice.class, down::answer);
        return down;
    }

    private static void scheduleTraffic(
            Simulation sim, Client<Up, Down> client, Direction up, Member<Up, Down> member, Direction down) {
        for (int n : ALL) {
            sim.after(ofMillis(200L * n + sim.random().nextInt(200)), () -> {
                up.ordered.add(client.send(new Ordered(n)));
                up.unordered.add(client.send(new Unordered(n)));
                up.calls.add(client.request(new Twice(n), PATIENT));
                client.send(new Lossy(n));
            });
            sim.after(ofMillis(200L * n + sim.random().nextInt(200)), () -> {
                down.ordered.add(member.send(new Ordered(n)));
                down.unordered.add(member.send(new Unordered(n)));
                down.calls.add(member.request(new Twice(n), PATIENT));
                member.send(new Lossy(n));
            });
        }
    }

    @Test
    void whenSessionsAreLostNoStatusLies() {
        Map<Status, Integer> seen = new HashMap<>();
        Limits brief = new Limits() {
            @Override
            public Duration resumeWindow() {
                return ofSeconds(1);
            }
        };
        try (LogLines log = new LogLines()) {
            Simulation.check(300, sim -> {
                List<Integer> arrived = new ArrayList<>();
                RoomServer server = sim.server(
                        Authenticator.none(),
                        brief,
                        RoomType.of(GAME, room -> room.on(Ordered.class, (from, m) -> arrived.add(m.n()))));
                Network network = unsteady(sim);
                Client<Up, Down> client = sim.connect(sim.client(GAME, network).room("r"));
                List<Delivery> sent = new ArrayList<>();
                for (int n = 0; n < 100; n++) {
                    sent.add(client.send(new Ordered(n)));
                    if (sim.random().nextInt(15) == 0) {
                        inject(sim, network, 4_000);
                    }
                    sim.run(ofMillis(100));
                }
                sim.await(
                        "all to settle",
                        () -> sent.stream().allMatch(one -> one.settled().isDone()));
                sim.run(ofSeconds(60));

                assertThat(arrived).isSorted().doesNotHaveDuplicates();
                for (int n = 0; n < sent.size(); n++) {
                    Status status = sent.get(n).status();
                    seen.merge(status, 1, Integer::sum);
                    if (status != Status.UNKNOWN) {
                        assertThat(arrived.contains(n))
                                .as("%d is %s", n, status)
                                .isEqualTo(status == Status.DELIVERED);
                    }
                }
                assertThat(server.bufferedBytes()).isZero();
                assertThat(client.state()).as("%s", client.reason()).isEqualTo(State.CONNECTED);
            });
            assertThat(log.lines).isEmpty();
        }
        assertThat(seen).containsOnlyKeys(Status.DELIVERED, Status.NOT_SENT, Status.UNKNOWN);
    }
}
