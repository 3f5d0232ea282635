package dev.statewire.world;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WorldTest {
    record Score(int points) {}

    private final World world = new World(12345, Score.class);

    private static List<Long> draws(RandomStream stream) {
        return Stream.generate(stream::nextLong).limit(10).toList();
    }

    @Test
    void childrenGoWithTheirParentAndNoneIsItsOwnAncestor() {
        Entity parent = world.spawn();
        Entity child = world.spawn(new Parent(parent), new Score(1));
        Entity grandchild = world.spawn(new Parent(child));
        Entity moved = world.spawn(new Parent(child), new Score(2));
        world.remove(moved, Parent.class);
        assertThatIllegalArgumentException().isThrownBy(() -> world.set(parent, new Parent(grandchild)));
        assertThat(world.children(child)).containsExactly(grandchild);
        world.despawn(parent);
        assertThat(world.entities()).isEqualTo(world.with(Score.class)).containsExactly(moved);
    }

    @Test
    void aStreamsStateIsSavedAndRestoredInAnotherWorld() throws IOException {
        Entity player = world.spawn();
        List<Function<World, RandomStream>> streams =
                List.of(World::random, w -> w.random(player), w -> w.secret("deck"));
        List<List<Long>> first =
                streams.stream().map(stream -> draws(stream.apply(world))).toList();
        World other = new World(0, Score.class);
        other.snapshots()
                .apply(other.snapshots().read(world.snapshots().take("").toBytes()));
        for (Function<World, RandomStream> stream : streams) {
            assertThat(draws(stream.apply(other)))
                    .isEqualTo(draws(stream.apply(world)))
                    .isNotIn(first);
        }
        assertThat(draws(new World(12345).random())).isEqualTo(first.get(0)).isNotEqualTo(first.get(1));
    }

    @Test
    void aSnapshotBringsBackEntitiesAndEveryStream() {
        Entity kept = world.spawn(new Score(1));
        RandomStream shared = world.random();
        RandomStream secret = world.secret("deck");
        Snapshot checkpoint = world.snapshots().take("turn 1");
        List<List<Long>> after = List.of(draws(shared), draws(secret));
        world.despawn(kept);
        Entity later = world.spawn(new Score(2));

        world.snapshots().apply(checkpoint);
        assertThat(world.with(Score.class)).containsExactly(kept);
        assertThat(List.of(draws(shared), draws(secret))).isEqualTo(after);
        assertThat(world.spawn().id()).isGreaterThan(later.id());
    }

    @Test
    void theHistoryIsBoundedAndUndoWalksBackThroughIt() {
        Entity entity = world.spawn();
        world.snapshots().keep(2);
        for (int points = 1; points <= 4; points++) {
            world.set(entity, new Score(points));
            world.snapshots().take("at " + points);
        }
        assertThat(world.snapshots().list()).extracting(Snapshot::label).containsExactly("at 3", "at 4");
        assertThat(List.of(
                        world.snapshots().undo(),
                        world.snapshots().undo(),
                        world.snapshots().undo()))
                .containsExactly(true, true, false);
        assertThat(world.get(entity, Score.class)).isEqualTo(new Score(3));
    }

    @Test
    void aRevealedSeedProvesTheDrawsAndNeverComesBack() {
        Snapshot before = world.snapshots().take("");
        List<Long> dealt = draws(world.secret("deck"));
        Entity holder = world.with(Commitment.class).get(0);
        assertThat(world.get(holder, Commitment.class).verify()).isEmpty();
        world.reveal("deck");
        Commitment revealed = world.get(holder, Commitment.class);
        assertThat(draws(revealed.verify().orElseThrow())).isEqualTo(dealt);
        assertThat(new Commitment("deck", revealed.hash(), "0".repeat(64)).verify())
                .isEmpty();
        assertThat(draws(world.secret("deck"))).isNotEqualTo(dealt);
        world.snapshots().apply(before);
        assertThat(draws(world.secret("deck"))).isNotEqualTo(dealt);
    }

    /** As the first release wrote it, when Score had other fields. Every later release must read this text. */
    private static final String FORMAT_1 = """
            {"format":1,"label":"saved","tick":7,"nextId":3,"seed":5,"entities":[
             {"id":1,"components":{"SharedStream":{"name":"room","state":0}}},
             {"id":2,"components":{"Score":{"gone":true}},"audience":{"allBut":false,"members":["ann"]}}]}
            """;

    @Test
    void readsFormatOneHoweverItWasSavedSince() throws IOException {
        world.snapshots()
                .apply(world.snapshots().read(FORMAT_1.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16)));
        assertThat(world.random().nextLong()).isEqualTo(new WyRand(0).nextLong());
        assertThat(world.get(new Entity(2), Score.class)).isEqualTo(new Score(0));
        assertThat(world.audience(new Entity(2))).isEqualTo(Audience.only("ann"));
    }

    @Test
    void aWrongSnapshotIsRefusedWithItsCause() {
        Map.of(
                        "",
                        "damaged",
                        "{}",
                        "not a snapshot",
                        FORMAT_1.replace("\"format\":1", "\"format\":2"),
                        "format 2",
                        FORMAT_1.replace("Score", "Other"),
                        "\"Other\", which is not declared",
                        FORMAT_1.replace("\"id\":2", "\"id\":1"),
                        "fitting id")
                .forEach((text, cause) -> assertThatIOException()
                        .isThrownBy(() -> world.snapshots().read(text.getBytes(UTF_8)))
                        .withMessageContaining(cause));
    }

    @Test
    void boundedDrawsAndShufflesAreEven() {
        Map<List<Integer>, Integer> orders = new HashMap<>();
        for (int i = 0; i < 6000; i++) {
            List<Integer> three = new ArrayList<>(List.of(1, 2, 3));
            world.random().shuffle(three);
            orders.merge(three, 1, Integer::sum);
        }
        assertThat(orders.values())
                .hasSize(6)
                .allSatisfy(count -> assertThat(count).isBetween(900, 1100));
    }

    @Test
    void aHistoryOfNoneStillGivesSnapshots() {
        world.snapshots().keep(0);

        assertThat(world.snapshots().take("loose").label()).isEqualTo("loose");
        assertThat(world.snapshots().list()).isEmpty();
    }
}
