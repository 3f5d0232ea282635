package dev.statewire.replication;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.client.Client;
import dev.statewire.client.Replica;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.replication.Table.Hand;
import dev.statewire.replication.Table.Hit;
import dev.statewire.replication.Table.Mixed;
import dev.statewire.replication.Table.Point;
import dev.statewire.replication.Table.Up;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.Player;
import dev.statewire.world.World;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random changes, audiences, faults and reconnects, against a model of what each member may see. */
class ConvergenceTest {
    private static final List<String> NAMES = List.of("ann", "bob", "cy");
    private static final List<Class<? extends Record>> TYPES = List.of(Mixed.class, Hand.class);

    private record Key(Entity entity, Class<?> type) {}

    private final Map<Key, Audience> componentAudiences = new HashMap<>();

    @SafeVarargs
    private static <T> T any(RandomGenerator random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static Audience audience(RandomGenerator random) {
        String name = NAMES.get(random.nextInt(NAMES.size()));
        return any(
                random, Audience.EVERYONE, Audience.NOBODY, Audience.only(name), Audience.EVERYONE.with(name, false));
    }

    private static Mixed mixed(RandomGenerator random, Entity other) {
        return new Mixed(
                random.nextBoolean(),
                (short) random.nextInt(),
                any(random, 0L, Long.MIN_VALUE, Long.MAX_VALUE, random.nextLong()),
                any(random, -0f, Float.NaN, Float.MIN_VALUE, -Float.MAX_VALUE, random.nextFloat()),
                any(
                        random,
                        null,
                        "",
                        "aXa",
                        "aYYa",
                        "é😀",
                        Long.toString(random.nextLong()).repeat(random.nextInt(3))),
                any(random, null, Table.Suit.HEARTS),
                any(random, null, other),
                any(
                        random,
                        null,
                        new Point(
                                random.nextInt(-99, 99) / 4f,
                                any(random, Double.NEGATIVE_INFINITY, random.nextGaussian()))),
                random.ints(any(random, 0, 1, 2, 3, random.nextInt(900)))
                        .boxed()
                        .toList());
    }

    private void change(World world, RandomGenerator random) {
        List<Entity> all = world.entities().stream()
                .filter(e -> world.find(e, Player.class).isEmpty())
                .toList();
        Entity entity = all.isEmpty() || random.nextInt(5) == 0
                ? world.spawn(audience(random))
                : all.get(random.nextInt(all.size()));
        switch (random.nextInt(8)) {
            case 0 -> world.despawn(entity);
            case 1 -> world.remove(entity, Mixed.class);
            case 2 -> world.show(entity, audience(random));
            case 3, 4 -> {
                Audience audience = audience(random);
                world.set(entity, new Hand(List.of("card " + random.nextInt(3))), audience);
                componentAudiences.put(new Key(entity, Hand.class), audience);
            }
            default -> world.set(entity, mixed(random, entity));
        }
    }

    private Map<Long, List<Object>> visible(World world, String name) {
        Map<Long, List<Object>> view = new TreeMap<>();
        for (Entity entity : world.entities()) {
            if (world.audience(entity).includes(name)
                    && world.find(entity, Player.class).isEmpty()) {
                view.put(
                        entity.id(),
                        TYPES.stream()
                                .filter(type -> componentAudiences
                                        .getOrDefault(new Key(entity, type), Audience.EVERYONE)
                                        .includes(name))
                                .<Object>flatMap(type -> world.find(entity, type).stream())
                                .toList());
            }
        }
        return view;
    }

    private static Map<Long, List<Object>> seen(Replica replica) {
        Map<Long, List<Object>> view = new TreeMap<>();
        for (ReplicaEntity entity : replica.entities()) {
            if (entity.find(Player.class).isEmpty()) {
                view.put(
                        entity.entity().id(),
                        TYPES.stream()
                                .<Object>flatMap(type -> entity.find(type).stream())
                                .toList());
            }
        }
        return view;
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void everyReplicaPassesOnlyThroughWholeTicksAndEndsEqualToWhatItMaySee(boolean udp) {
        Simulation.check(120, sim -> {
            componentAudiences.clear();
            RandomGenerator random = sim.random();
            Map<String, Set<Object>> atSomeTick = new HashMap<>();
            NAMES.forEach(name -> atSomeTick.put(name, new HashSet<>(Set.of(Map.of()))));
            Table table = new Table(
                    sim,
                    room -> room.onTick(20, tick -> {
                        if (tick <= 160 && tick % 40 < 30) {
                            IntStream.range(0, random.nextInt(5)).forEach(i -> change(room.world(), random));
                            NAMES.forEach(name -> atSomeTick.get(name).add(visible(room.world(), name)));
                        }
                    }));
            Map<String, Client<Up, Hit>> clients = new TreeMap<>();
            List<String> halfTicks = new ArrayList<>();
            for (String name : NAMES) {
                Network network = sim.network()
                        .latency(ofMillis(random.nextInt(100)))
                        .jitter(ofMillis(40))
                        .loss(random.nextDouble(0.3))
                        .duplication(0.1)
                        .reordering(0.2);
                Client<Up, Hit> client = table.as(name, network, udp)
                        .idleTimeout(ofSeconds(3))
                        .connectTimeout(ofSeconds(200))
                        .build();
                client.world().onUpdate(() -> {
                    if (!atSomeTick.get(name).contains(seen(client.world()))) {
                        halfTicks.add(name + " at " + sim.now());
                    }
                });
                clients.put(name, client);
                sim.after(ofMillis(random.nextInt(6000)), () -> client.connect().isDone());
                sim.after(ofMillis(random.nextInt(8000)), network::cut);
                sim.after(ofMillis(random.nextInt(8000)), () -> network.cut().outage(ofMillis(random.nextInt(9000))));
                sim.after(ofMillis(random.nextInt(8000)), () -> network.outage(ofMillis(random.nextInt(2000))));
            }
            sim.run(ofSeconds(9));
            clients.forEach((name, client) -> sim.await(
                    name + " to catch up",
                    () -> client.world().isSynced() && seen(client.world()).equals(visible(table.world, name))));
            assertThat(halfTicks).isEmpty();
        });
    }
}
