package dev.statewire.world;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.LogLines;
import dev.statewire.world.internal.Schema;
import dev.statewire.world.internal.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A call that a replicated world refuses, and changes that count only together. */
class AllOrNothingTest {
    record Aim(
            @Precision(0.01) float angle, @Precision(1e-9) double range) {}

    record Note(String text) {}

    record Undeclared() {}

    record Endless(@Precision(Double.POSITIVE_INFINITY) float x) {}

    private final Store store = new Store(Schema.of(List.of(Aim.class, Note.class)), true, () -> {});
    private final World world = Worlds.over(store, new SplittableRandom(1));
    private final Entity root = world.spawn(new Note("root"));
    private final Entity child = world.spawn(new Parent(root));
    private final Entity gone = new Entity(99);

    private String everything() {
        return new String(world.snapshots().capture("").toBytes(), UTF_8).replaceFirst("\"nextId\":\\d+", "")
                + world.children(root)
                + world.with(Note.class)
                + world.snapshots().list();
    }

    @Test
    void aCallThatThrowsChangesNothing() {
        World other = new World(1, Undeclared.class);
        other.spawn(new Undeclared());
        List<Runnable> refused = List.of(
                () -> world.set(child, new Parent(null)),
                () -> world.spawn(new Note(""), new Parent(null)),
                () -> world.set(child, new Parent(gone)),
                () -> world.set(root, new Parent(child)),
                () -> world.set(root, new Parent(root)),
                () -> world.spawn((Audience) null, new Note("")),
                () -> world.spawn(new Note(""), null),
                () -> world.spawn(new Note(""), new Undeclared()),
                () -> world.show(root, null),
                () -> world.show(child, Note.class, Audience.NOBODY),
                () -> world.set(gone, new Note("")),
                () -> world.set(root, new Note("x".repeat((16 << 20) + 1))),
                () -> world.update(root, Note.class, note -> null),
                () -> world.remove(root, Undeclared.class),
                () -> world.random(""),
                () -> world.random(gone),
                () -> world.secret(null),
                () -> world.secret("x".repeat((16 << 20) + 1)),
                () -> world.reveal("none"),
                () -> world.declare(Undeclared.class, String.class),
                () -> world.spawn(new Undeclared()),
                () -> world.snapshots().keep(-1),
                () -> world.snapshots().apply(other.snapshots().take("")));
        String before = everything();

        for (int i = 0; i < refused.size(); i++) {
            assertThatRuntimeException().as("call " + i).isThrownBy(refused.get(i)::run);
            assertThat(everything()).as("after call " + i).isEqualTo(before);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "NaN, 0, Aim.angle is NaN",
        "-Infinity, 0, Aim.angle is -Infinity",
        "1e30, 0, Aim.angle is 1",
        "0, 3e6, Aim.range is 3000000"
    })
    void precisionRefusesWhatItCannotSendByName(float angle, double range, String named) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> world.set(root, new Aim(angle, range)))
                .withMessageStartingWith(named);

        world.set(root, new Aim(1, -2e6));
        assertThat(store.row(root.id()).cell(store.typeOf(Aim.class).index()).wire())
                .containsExactly(100L, -2_000_000_000_000_000L);
    }

    @Test
    void aStepMustBeFinite() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new World(1, Endless.class))
                .withMessageContaining("finite step");
    }

    @Test
    void aStoredValueThatPrecisionRefusesStaysOnTheServer() {
        World editor = new World(1, Aim.class);
        Entity aimer = editor.spawn(new Aim(Float.NaN, 0));

        try (LogLines log = new LogLines()) {
            world.snapshots().apply(editor.snapshots().take(""));

            assertThat(log.lines).singleElement().asString().contains("kept from clients", "Aim.angle");
        }
        assertThat(world.get(aimer, Aim.class).angle()).isNaN();
        assertThat(store.row(aimer.id()).cell(store.typeOf(Aim.class).index()).wire())
                .isNull();
    }

    @Test
    void changesThatThrowAreUndoneAndTheirIdsAreNotUsedAgain() {
        world.snapshots().take("before");
        long draw =
                new WyRand(world.get(holderOfTheStream(), SharedStream.class).state()).nextLong();
        String before = everything();
        List<Entity> spawned = new ArrayList<>();
        Error failure = new StackOverflowError();

        assertThatThrownBy(() -> world.atomically(() -> {
                    world.random().nextLong();
                    world.atomically(() -> world.set(root, new Note("changed")));
                    world.despawn(root);
                    spawned.add(world.spawn(new Note("new")));
                    world.seed(9);
                    world.snapshots().keep(1);
                    world.snapshots().take("inside");
                    throw failure;
                }))
                .isSameAs(failure);

        assertThat(everything()).isEqualTo(before);
        assertThat(world.random().nextLong()).isEqualTo(draw);
        assertThat(world.spawn().id()).isGreaterThan(spawned.get(0).id());
        world.snapshots().take("after");
        assertThat(world.snapshots().list()).hasSize(2);
    }

    private Entity holderOfTheStream() {
        world.random();
        return world.with(SharedStream.class).get(0);
    }

    @Test
    void anInnerChangeThatFailsLeavesTheOuterOneStanding() {
        world.atomically(() -> {
            world.set(root, new Note("outer"));
            assertThatRuntimeException()
                    .isThrownBy(() -> world.atomically(() -> {
                        world.set(root, new Note("inner"));
                        world.set(gone, new Note(""));
                    }));
            world.despawn(child);
        });

        assertThat(world.entities()).containsExactly(root);
        assertThat(world.get(root, Note.class)).isEqualTo(new Note("outer"));
    }
}
