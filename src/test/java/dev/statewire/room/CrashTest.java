package dev.statewire.room;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.client.Client;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.session.Call;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Entity;
import dev.statewire.world.Snapshot;
import dev.statewire.world.World;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Kills a server between any two of its tasks, on disks that are slow, fail and lie, and looks for a told thing undone. */
class CrashTest {
    sealed interface Up {}

    record Make(String tag) implements Up, Request<Entity> {}

    record Drop(Entity entity) implements Up, Request<Void> {}

    record Made(String tag) {}

    record Thing(String tag, List<String> notes) {}

    record Spark(long drawn) {}

    record Pay(String tag) {}

    record Paid(String tag) {}

    record Ring(String tag) {}

    static final class Ledger {
        final List<String> made = new ArrayList<>();
        final List<String> paid = new ArrayList<>();
        final List<String> rung = new ArrayList<>();
        final Map<String, List<String>> notes = new HashMap<>();
    }

    private static final Endpoint<Up, Made> SHOP =
            Endpoint.of("shop", Up.class, Made.class).withComponents(Thing.class, Spark.class);

    /** One run, with all that its clients and the outside world were told. */
    private static final class Run implements AutoCloseable {
        final Machine on;
        final boolean ticks;
        final Map<Client<Up, Made>, List<String>> heard = new LinkedHashMap<>();
        final Map<String, Entity> answered = new HashMap<>();
        final Set<String> dropped = new HashSet<>();
        final List<Call<?>> calls = new ArrayList<>();
        final Map<Entity, Object> shown = new HashMap<>();
        final Map<String, Set<String>> keys = new HashMap<>();
        final List<String> troubles = new ArrayList<>();
        Room<Up, Made> room;
        long sparks;

        Run(Simulation sim, boolean ticks) {
            this.on = new Machine(sim);
            this.ticks = ticks;
            on.start(RoomType.of(SHOP, this::setUp));
        }

        private void setUp(Room<Up, Made> made) {
            room = made;
            Ledger ledger = made.state(Ledger.class, Ledger::new);
            World world = made.world();
            made.answer(Make.class, (from, make) -> {
                ledger.made.add(make.tag());
                ledger.notes.put(make.tag(), new ArrayList<>(List.of(from.id())));
                made.broadcast(new Made(make.tag()));
                made.effect(new Pay(make.tag()));
                made.setTimer(make.tag(), ofMillis(50), new Ring(make.tag()));
                world.snapshots().take(make.tag());
                return world.spawn(new Thing(make.tag(), ledger.notes.get(make.tag())));
            });
            made.on(Drop.class, (from, drop) -> world.despawn(drop.entity()));
            made.onEffect(Pay.class, (pay, key) -> {
                keys.computeIfAbsent(pay.tag(), first -> new HashSet<>()).add(key);
                return new Paid(pay.tag());
            });
            made.onEvent(Paid.class, paid -> ledger.paid.add(paid.tag()));
            made.onEvent(Ring.class, ring -> ledger.rung.add(ring.tag()));
            if (ticks) {
                made.onTick(20, tick -> {
                    world.with(Spark.class).forEach(world::despawn);
                    world.spawn(new Spark(++sparks));
                });
            }
        }

        Client<Up, Made> join(String name) {
            Client<Up, Made> client = on.client(SHOP, name)
                    .room("r")
                    .reconnect(ofMillis(20), ofMillis(200))
                    .connectTimeout(ofMinutes(5))
                    .requestTimeout(ofMinutes(5))
                    .build();
            heard.put(client, new ArrayList<>());
            client.on(Made.class, made -> heard.get(client).add(made.tag()));
            client.onSessionLost(why -> troubles.add(name + " lost its session: " + why));
            client.onRewind(tick -> troubles.addAll(ticks ? List.of() : List.of(name + " was rewound")));
            client.world().onSpawn(entity -> entity.find(Thing.class).ifPresent(thing -> saw(entity, thing.tag())));
            client.world().onChange(Spark.class, (entity, spark, before) -> saw(entity, spark));
            assertThat(client.connect()).isNotNull();
            return client;
        }

        private void saw(ReplicaEntity entity, Object what) {
            if (!shown.computeIfAbsent(entity.entity(), first -> what).equals(what)) {
                troubles.add(entity.entity() + " was " + shown.get(entity.entity()) + ", and is " + what);
            }
        }

        /** If it is to be dropped, then by the id that was answered. */
        void make(Client<Up, Made> client, String tag, boolean drop) {
            Call<Entity> call = client.request(new Make(tag));
            calls.add(call);
            assertThat(call.answer().thenAccept(entity -> {
                        answered.put(tag, entity);
                        if (drop) {
                            dropped.add(tag);
                            calls.add(client.request(new Drop(entity)));
                        }
                    }))
                    .isNotNull();
        }

        void crashAfter(int tasks) {
            int[] left = {tasks};
            on.sim.await("the tasks", () -> left[0]-- == 0);
            on.kill();
            on.start(RoomType.of(SHOP, this::setUp));
        }

        void check(int requests) {
            on.sim.await(
                    "all answers",
                    () -> answered.size() == requests
                            && calls.stream().allMatch(call -> call.answer().isDone()));
            on.sim.run(ofSeconds(2));
            on.crash();
            Ledger ledger = room.state(Ledger.class, Ledger::new);
            World world = room.world();
            assertThat(troubles).isEmpty();
            assertThat(calls).noneMatch(call -> call.answer().isCompletedExceptionally());
            assertThat(List.of(ledger.made, ledger.paid, ledger.rung))
                    .allSatisfy(tags -> assertThat(tags).containsExactlyInAnyOrderElementsOf(answered.keySet()));
            assertThat(keys.values())
                    .hasSize(requests)
                    .allMatch(same -> same.size() == 1)
                    .doesNotHaveDuplicates();
            assertThat(world.with(Thing.class)).hasSize(requests - dropped.size());
            answered.forEach((tag, entity) -> assertThat(
                            world.find(entity, Thing.class).map(Thing::notes).orElse(null))
                    .isSameAs(dropped.contains(tag) ? null : ledger.notes.get(tag)));
            if (!ticks) {
                shown.forEach((entity, tag) -> assertThat(answered.get(tag)).isEqualTo(entity));
            }
            assertThat(world.snapshots().list()).extracting(Snapshot::label).isEqualTo(lastOf(ledger.made, 32));
            heard.forEach((client, tags) -> {
                assertThat(tags).isEqualTo(lastOf(ledger.made, tags.size()));
                assertThat(tags)
                        .containsAll(ledger.made.stream()
                                .filter(tag -> tag.startsWith(client.id().orElseThrow()))
                                .toList());
                assertThat(client.world().with(Thing.class)).hasSize(requests - dropped.size());
                assertThat(client.bufferedBytes()).isZero();
            });
        }

        private static List<String> lastOf(List<String> all, int count) {
            return all.subList(Math.max(0, all.size() - count), all.size());
        }

        @Override
        public void close() {
            on.close();
        }
    }

    @ParameterizedTest(name = "with a tick: {0}")
    @ValueSource(booleans = {false, true})
    void aCrashAfterAnyTaskFromTheFirstJoinToTheLastAnswerUndoesNothing(boolean ticks) {
        boolean wasOver = false;
        for (int tasks = 0; !wasOver; tasks++) {
            try (Run run = new Run(new Simulation(1), ticks)) {
                run.make(run.join("ann"), "ann's", true);
                run.make(run.join("bob"), "bob's", false);
                run.crashAfter(tasks);
                wasOver = run.calls.size() == 3
                        && run.calls.stream().allMatch(call -> call.answer().isDone());
                assertThat(tasks).isLessThan(1000);
                assertThat(wasOver && tasks < 50)
                        .as("the script has steps enough")
                        .isFalse();
                run.check(2);
            } catch (AssertionError e) {
                throw new AssertionError("after " + tasks + " tasks: " + e.getMessage(), e);
            }
        }
    }

    @ParameterizedTest(name = "with a tick: {0}")
    @ValueSource(booleans = {false, true})
    void crashesOnDisksThatAreSlowFailAndLieUndoNothing(boolean ticks) {
        Simulation.check(60, sim -> {
            try (Run run = new Run(sim, ticks)) {
                RandomGenerator random = sim.random();
                Machine on = run.on;
                int slowest = 1 + random.nextInt(random.nextBoolean() ? 5 : 400);
                on.diskTime = () -> ofMillis(random.nextInt(slowest));
                for (String name : List.of("ann", "bob", "cy")) {
                    Client<Up, Made> client = run.join(name);
                    IntStream.range(0, 15)
                            .forEach(n -> sim.after(
                                    ofMillis(random.nextInt(4_000)),
                                    () -> run.make(client, name + n, random.nextInt(4) == 0)));
                }
                for (int fault = 0; fault < 8; fault++) {
                    sim.run(ofMillis(random.nextInt(500)));
                    on.diskFails = random.nextInt(4) == 0;
                    on.diskLies = random.nextInt(4) == 0;
                    sim.run(ofMillis(random.nextInt(500)));
                    if (random.nextInt(4) > 0) {
                        run.crashAfter(random.nextInt(5));
                    }
                    on.diskFails = on.diskLies = false;
                }
                on.diskTime = () -> ofMillis(1);
                run.check(45);
            }
        });
    }
}
