package dev.statewire.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A snapshot of another world, whose ids may be those of this one's members. */
class SnapshotImportTest {
    record Chest(int gold) {}

    record Target(Entity entity) {}

    record Route(List<Entity> stops) {}

    record Early(Entity entity) {
        Early {
            if (entity.id() > 1) {
                throw new IllegalArgumentException("too late");
            }
        }
    }

    private final World editor = new World(1, Chest.class, Target.class, Route.class, Early.class);
    private final World world = new World(2, Early.class, Route.class, Target.class, Chest.class);

    private static Player player(String id) {
        return new Player(id, id, true);
    }

    private void load() {
        world.snapshots().apply(editor.snapshots().take(""));
    }

    @Test
    void withNoMemberInTheWayEveryIdAndAudienceStays() {
        Entity chest = editor.spawn(Audience.only("ann", "bob"));
        editor.set(chest, new Chest(1), Audience.only("bob"));
        editor.despawn(editor.spawn());
        world.spawn(new Target(chest));

        load();

        assertThat(world.snapshots().take("").toBytes())
                .isEqualTo(editor.snapshots().take("").toBytes());
    }

    @Test
    void twoMembersWhoHaveEachOthersIdsSwapWithTheReferencesToThem() {
        Entity savedBob = editor.spawn(player("bob"), new Chest(2));
        Entity savedAnn = editor.spawn(player("ann"), new Chest(1), new Target(savedBob));
        Entity route = editor.spawn(new Route(List.of(savedAnn, savedBob, savedAnn)));
        Entity ann = world.spawn(player("ann"));
        Entity bob = world.spawn(player("bob"));

        load();

        assertThat(world.get(ann, Chest.class)).isEqualTo(new Chest(1));
        assertThat(world.get(ann, Target.class)).isEqualTo(new Target(bob));
        assertThat(world.get(bob, Chest.class)).isEqualTo(new Chest(2));
        assertThat(world.get(route, Route.class).stops()).containsExactly(ann, bob, ann);
        assertThat(world.spawn()).isEqualTo(new Entity(4));
    }

    @Test
    void whatAMemberRefersToDoesNotBecomeSomethingElse() {
        Stream.of(1, 2, 3).forEach(gold -> editor.spawn(new Chest(gold)));
        Entity camp = world.spawn();
        Entity ann = world.spawn(player("ann"), new Parent(camp), new Route(List.of(camp)));

        load();

        assertThat(world.with(Chest.class))
                .map(chest -> chest + " has " + world.get(chest, Chest.class).gold())
                .containsExactly("#3 has 3", "#4 has 1", "#5 has 2");
        assertThat(world.exists(camp)).isFalse();
        assertThat(world.find(ann, Parent.class)).isEmpty();
        assertThat(world.get(ann, Route.class).stops()).containsExactly(camp);
    }

    @Test
    void whatAMemberReferredToIsFreeIfTheSnapshotReplacesThatMember() {
        Entity chest = editor.spawn(new Chest(1));
        editor.spawn(player("ann"));
        Entity ann = world.spawn(player("ann"), new Target(world.spawn()));

        load();

        assertThat(world.with(Chest.class)).containsExactly(chest);
        assertThat(world.find(ann, Target.class)).isEmpty();
    }

    @Test
    void inAStoredSnapshotOfThisWorldAMembersReferencesStillHold() throws IOException {
        Entity chest = world.spawn(new Chest(1));
        byte[] saved = world.snapshots().take("").toBytes();
        Entity ann = world.spawn(player("ann"), new Parent(chest));

        world.snapshots().apply(world.snapshots().read(saved));

        assertThat(world.entities()).containsExactly(chest, ann);
        assertThat(world.children(chest)).containsExactly(ann);
        assertThat(world.spawn()).isEqualTo(new Entity(3));
    }

    @Test
    void aNewIdIsOneThatNeitherWorldHasUsed() {
        editor.spawn(new Chest(1));
        world.spawn(player("ann"));
        Stream.generate(world::spawn).limit(5).forEach(world::despawn);

        load();

        assertThat(world.with(Chest.class)).containsExactly(new Entity(7));
        assertThat(world.spawn()).isEqualTo(new Entity(8));
    }

    @Test
    void aComponentThatNamesNothingWhichMovedIsNotCopied() {
        editor.spawn();
        Route route = new Route(List.of(editor.spawn()));
        Entity holder = editor.spawn(route);
        world.spawn(player("ann"));

        load();

        assertThat(world.get(holder, Route.class)).isSameAs(route);
    }

    @Test
    void aComponentThatRefusesItsNewIdsStopsTheWholeImport() {
        editor.spawn(new Early(editor.spawn()));
        world.spawn(player("ann"));
        world.spawn(new Chest(1));
        Worlds.attach(world, Map::of, problem -> {});
        List<Object> before = Worlds.contents(world);

        assertThatIllegalArgumentException()
                .isThrownBy(this::load)
                .withMessageEndingWith("Early refuses its entities' new ids");

        assertThat(Worlds.contents(world)).isEqualTo(before);
    }

    @Test
    void norDoesItAtASecondLoadWhenTheWorldHasTheSnapshotsSeed() {
        editor.spawn(new Chest(1));
        Entity camp = world.spawn();
        world.spawn(player("ann"), new Target(camp));

        load();
        load();

        assertThat(world.exists(camp)).isFalse();
        assertThat(world.with(Chest.class)).hasSize(1);
    }

    /** Entities 1 and up, with these parents. */
    private Snapshot family(int... parents) throws IOException {
        String entities = IntStream.range(0, parents.length)
                .mapToObj(at -> "{'id':%d,'components':{'Parent':{'entity':%d}}}".formatted(at + 1, parents[at]))
                .collect(Collectors.joining(","));
        String json = "{'format':1,'label':'','nextId':9,'entities':[" + entities + "]}";
        return world.snapshots().read(json.replace('\'', '"').getBytes(StandardCharsets.UTF_8));
    }

    @Test
    void anEditedFileLosesAParentThatIsNotThereAndIsRefusedForACycle() throws IOException {
        world.snapshots().apply(family(3, 1, 9));

        assertThat(world.with(Parent.class)).containsExactly(new Entity(1), new Entity(2));
        assertThat(world.children(world.spawn())).isEmpty();
        assertThatIOException().isThrownBy(() -> family(2, 3, 2)).withMessage("the snapshot's #2 is its own ancestor");
        assertThatIOException().isThrownBy(() -> family(1)).withMessage("the snapshot's #1 is its own ancestor");
    }
}
