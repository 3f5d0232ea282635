package dev.statewire.room;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Description;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Audience;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Made-up classes and texts in every place that a room stores, through restarts at random points. */
class AnyShapeTest {
    private static final int CLASSES = 24;

    @TempDir
    Path scratch;

    static final class Holder {
        final Map<String, Object> values = new LinkedHashMap<>();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void whatARoomHoldsComesBackAndItsClientHasTheSame(int shapes) {
        Class<?> build = Application.compile(scratch, new Shapes(new SplittableRandom(shapes)).source(CLASSES));

        Simulation.check(12, sim -> {
            try (Deploys<NoMessages, NoMessages> on = new Deploys<>(sim)) {
                play(on, build);
            }
        });
    }

    private static List<Class<?>> members(Class<?> build, String pattern) {
        return Arrays.stream(build.getDeclaredClasses())
                .filter(type -> type.getSimpleName().matches(pattern))
                .sorted(Comparator.comparing(Class::getName))
                .toList();
    }

    private static void play(Deploys<NoMessages, NoMessages> on, Class<?> build) {
        RandomGenerator random = on.sim.random();
        List<Class<?>> replicated = members(build, "C\\d+");
        List<Class<?>> any = members(build, "S\\d+");
        List<Class<?>> records = any.stream().filter(Class::isRecord).toList();
        on.deploy(
                Endpoint.of("game", NoMessages.class, NoMessages.class)
                        .withComponents(replicated.toArray(Class<?>[]::new)),
                room -> {
                    room.world().declare(records.toArray(Class<?>[]::new));
                    room.onEvent(Object.class, event -> {});
                });
        Client<NoMessages, NoMessages> client = on.join();
        Shapes shapes = new Shapes(random);
        for (int step = 0; step < 40; step++) {
            Object value = shapes.value(any.get(random.nextInt(any.size())), build);
            switch (random.nextInt(7)) {
                case 0 -> on.room.state(Holder.class, Holder::new).values.put(shapes.text(), value);
                case 1 -> on.room.setTimer(shapes.text(), ofHours(1), value);
                case 2 -> on.world.snapshots().take(shapes.text());
                case 3 ->
                    on.world.spawn(Audience.only(shapes.text()), (Record)
                            shapes.value(records.get(random.nextInt(records.size())), build));
                case 4, 5 ->
                    on.world.spawn((Record) shapes.value(replicated.get(random.nextInt(replicated.size())), build));
                default -> {
                    String before = describe(on, replicated, records);
                    if (random.nextBoolean()) {
                        on.restart();
                    } else {
                        on.crash();
                    }
                    assertThat(describe(on, replicated, records)).isEqualTo(before);
                    shapes = new Shapes(random);
                }
            }
            on.sim.run(ofMillis(random.nextInt(600)));
        }
        on.sim.run(ofSeconds(15));

        for (Class<?> type : replicated) {
            Class<? extends Record> component = type.asSubclass(Record.class);
            assertThat(client.world().with(component).stream().<Record>map(entity -> entity.get(component)))
                    .containsExactlyElementsOf(on.world.with(component).stream()
                            .map(entity -> on.world.get(entity, component))
                            .toList());
        }
        assertThat(on.sim.await("the check", client.world().check())).isEmpty();
        assertThat(on.sim.problems()).isEmpty();
    }

    private static String describe(Deploys<?, ?> on, List<Class<?>> replicated, List<Class<?>> records) {
        List<Object> all = new ArrayList<>(List.of(on.room.state(Holder.class, Holder::new)));
        on.room.runtime.data().timers().all().forEach(timer -> all.addAll(List.of(timer.name(), timer.data())));
        on.world.snapshots().list().forEach(snapshot -> all.add(snapshot.label()));
        Stream.concat(replicated.stream(), records.stream())
                .map(type -> type.asSubclass(Record.class))
                .forEach(type -> on.world
                        .with(type)
                        .forEach(entity -> all.addAll(
                                List.of(entity, "" + on.world.audience(entity), on.world.get(entity, type)))));
        return Description.of(all);
    }
}
