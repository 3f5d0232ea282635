package dev.statewire.world;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.statewire.data.FormerNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A snapshot as JSON. */
class SnapshotBytesTest {
    @FormerNames("Life")
    record Hp(int points) {}

    record Bag(Object content) {}

    private static final String STORED = """
            {"format":1,"label":"saved","tick":7,"nextId":3,"seed":5,"entities":[\
            {"id":1,"components":{"Hp":{"points":1}}},\
            {"id":2,"components":{"Hp":{"points":2},"Parent":{"entity":1}},\
            "audience":{"allBut":true,"members":["bob"]},"audiences":{"Hp":{"allBut":false,"members":["ann"]}}}]}""";

    private final World world = new World(5, Hp.class, Bag.class);

    private Snapshot read(String text) throws IOException {
        return world.snapshots().read(text.getBytes(UTF_8));
    }

    @Test
    void itHoldsWhoSeesEachEntityAndEachComponent() throws IOException {
        Entity child = world.spawn(Audience.EVERYONE.with("bob", false), new Parent(world.spawn(new Hp(1))));
        world.set(child, new Hp(2), Audience.only("ann"));
        world.store.tick = 7;

        assertThat(world.snapshots().take("saved").toBytes()).asString(UTF_8).isEqualTo(STORED);
        assertThat(read(STORED).toBytes()).asString(UTF_8).isEqualTo(STORED);
        assertThat(read(STORED)).extracting(Snapshot::label, Snapshot::tick).containsExactly("saved", 7L);
    }

    @Test
    void oneOfAWorldThatNeverHadAnEntityEmptiesAnother() throws IOException {
        byte[] empty = world.snapshots().take(null).toBytes();
        world.spawn();

        world.snapshots().apply(world.snapshots().read(empty));

        assertThat(world.entities()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "format":1       | "format":0        | not a snapshot
            "label":"saved"  | "label":null      | not a snapshot
            "nextId":3       | "nextId":0        | not a snapshot
            "entities"       | "others"          | not a snapshot
            "nextId":3       | "nextId":2        | entity after #1
            "id":1           | "id":0            | entity after #0
            "entities":[     | "entities":[null, | entity after #0
            "components"     | "parts"           | entity after #0
            {"points":2}     | null              | Hp of #2
            {"allBut":false,"members":["ann"]} | null | Hp of #2
            """)
    void oneThatIsWrongIsRefusedWithThePlace(String right, String wrong, String problem) {
        assertThatIOException()
                .isThrownBy(() -> read(STORED.replace(right, wrong)))
                .withMessageContaining(problem);
    }

    @Test
    void whatItLeavesOutIsReportedToTheRoomOnce() {
        List<String> problems = new ArrayList<>();
        Worlds.attach(world, Map::of, problems::add);
        world.spawn(new Bag(new Hp(1)));
        world.spawn(new Bag(new Hp(1)));

        world.snapshots().take("").toBytes();

        assertThat(problems)
                .singleElement()
                .asString()
                .startsWith("A snapshot's JSON")
                .contains("Bag");
    }

    @Test
    void aComponentIsFoundByAFormerNameAndAParentOfNothingIsDropped() throws IOException {
        world.snapshots().apply(read(STORED.replace("Hp", "Life").replace("\"entity\":1", "\"entity\":null")));

        assertThat(world.get(new Entity(2), Hp.class)).isEqualTo(new Hp(2));
        assertThat(world.with(Parent.class)).isEmpty();
    }
}
