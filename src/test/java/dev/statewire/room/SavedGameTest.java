package dev.statewire.room;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;

import dev.statewire.client.Client;
import dev.statewire.data.FormerNames;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.session.Refusal;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.Parent;
import dev.statewire.world.Player;
import dev.statewire.world.Snapshot;
import dev.statewire.world.Snapshots;
import dev.statewire.world.World;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Members' entities when the world around them is replaced or put back. */
class SavedGameTest {
    record Chest(int gold) {}

    @FormerNames("Life")
    record Hp(@FormerNames("left") int points) {}

    enum Suit {
        CLUBS,
        @FormerNames("HEARTS")
        CUPS
    }

    sealed interface Spell {}

    @FormerNames("Fire")
    record Burn(Suit of) implements Spell {}

    record Cast(Spell spell) {}

    record Quest(Entity goal, Map<Entity, List<Entity>> rivals) {}

    private static final Endpoint<NoMessages, NoMessages> GAME =
            Endpoint.of("game", NoMessages.class, NoMessages.class).withComponents(Chest.class, Hp.class, Quest.class);

    private final Simulation sim = new Simulation(1);
    private final World editor = new World(1, Quest.class, Hp.class, Chest.class, Cast.class);
    private Room<NoMessages, NoMessages> room;

    private Client<NoMessages, NoMessages> join(Endpoint<NoMessages, NoMessages> endpoint, String name) {
        if (room == null) {
            sim.server(
                    token -> CompletableFuture.completedFuture(Identity.of(token)),
                    Limits.DEFAULT,
                    RoomType.of(endpoint, made -> room = made));
        }
        return sim.connect(sim.client(endpoint).room("r").token(name));
    }

    private Entity entityOf(String member) {
        return room.member(member).orElseThrow().entity();
    }

    private void load(boolean asBytes) throws IOException {
        Snapshots snapshots = room.world().snapshots();
        Snapshot saved = editor.snapshots().take("level");
        snapshots.apply(asBytes ? snapshots.read(saved.toBytes()) : saved);
        sim.run(ofSeconds(1));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anEntityWithAMembersIdGetsAnotherAndSoDoTheReferencesToIt(boolean asBytes) throws IOException {
        Entity chest = editor.spawn(Audience.only("bob"), new Chest(500));
        Entity slain = editor.spawn();
        Entity quest = editor.spawn(new Parent(chest), new Quest(chest, Map.of(chest, List.of(slain, new Entity(3)))));
        editor.despawn(slain);
        Client<NoMessages, NoMessages> ann = join(GAME, "ann");
        Client<NoMessages, NoMessages> bob = join(GAME, "bob");
        World world = room.world();
        world.set(entityOf("ann"), new Hp(100));

        load(asBytes);

        Entity moved = new Entity(4);
        assertThat(world.with(Chest.class)).containsExactly(moved);
        assertThat(world.children(moved)).containsExactly(quest);
        assertThat(ann.world().find(quest).orElseThrow().get(Quest.class))
                .isEqualTo(new Quest(moved, Map.of(moved, List.of(new Entity(5), quest))));
        assertThat(ann.world().self().orElseThrow().get(Hp.class)).isEqualTo(new Hp(100));
        assertThat(ann.world().with(Chest.class)).isEmpty();
        assertThat(bob.world().with(Chest.class)).hasSize(1);
        assertThat(world.spawn()).isEqualTo(new Entity(6));
    }

    @Test
    void eachMemberGetsWhatWasSavedForItAndNoOneElses() throws IOException {
        editor.spawn(new Player("bob", "Bob", false), new Hp(2));
        Entity cy = editor.spawn(new Player("cy", "Cy", true), new Hp(3));
        editor.spawn(new Parent(cy), new Chest(3));
        editor.spawn(new Parent(new Entity(1)), new Chest(2));
        join(GAME, "ann");
        join(GAME, "bob");
        World world = room.world();

        load(true);

        assertThat(world.with(Hp.class)).containsExactly(entityOf("bob"));
        assertThat(world.get(entityOf("bob"), Hp.class)).isEqualTo(new Hp(2));
        assertThat(world.with(Player.class))
                .extracting(entity -> world.get(entity, Player.class))
                .containsExactly(new Player("ann", "ann", true), new Player("bob", "bob", true));
        assertThat(world.with(Chest.class))
                .isEqualTo(world.children(entityOf("bob")))
                .hasSize(1);
    }

    @Test
    void aMemberWhoseEntityWasDespawnedIsNotGivenAnother() throws IOException {
        editor.spawn(new Chest(1));
        Client<NoMessages, NoMessages> ann = join(GAME, "ann");
        room.world().despawn(entityOf("ann"));

        load(true);

        assertThat(ann.world().self()).isEmpty();
        assertThat(ann.world().with(Chest.class)).hasSize(1);
    }

    @Test
    void aSnapshotIsReadByFormerNamesAndWithoutAParentOfNothing() throws IOException {
        String stored = """
                {"format":1,"label":"","tick":0,"nextId":2,"seed":5,
                 "entities":[{"id":1,"components":{"Life":{"left":4},"Parent":{"entity":null},
                  "Cast":{"spell":{"type":"Fire","of":"HEARTS"}}}}]}""";

        editor.snapshots().apply(editor.snapshots().read(stored.getBytes(StandardCharsets.UTF_8)));

        assertThat(editor.get(new Entity(1), Hp.class)).isEqualTo(new Hp(4));
        assertThat(editor.with(Parent.class)).isEmpty();
        assertThat(new String(editor.snapshots().take("").toBytes(), StandardCharsets.UTF_8))
                .contains("{\"spell\":{\"type\":\"Burn\",\"of\":\"CUPS\"}}");
    }

    @Test
    void aMembersEntityThatIsMadeInAChangeThatIsUndoneStays() {
        join(Endpoint.of("game", NoMessages.class, NoMessages.class), "ann");
        World world = room.world();
        world.declare(Hp.class);

        assertThatRuntimeException()
                .isThrownBy(() -> world.atomically(() -> {
                    world.set(entityOf("ann"), new Hp(1));
                    throw new Refusal("no");
                }));

        assertThat(world.with(Player.class)).containsExactly(entityOf("ann"));
        assertThat(world.with(Hp.class)).isEmpty();
    }

    @Test
    void whatAMemberRefersToIsNotMistakenForAnEntityOfTheSnapshot() throws IOException {
        World other = new World(2, Chest.class);
        IntStream.range(0, 3).forEach(gold -> other.spawn(new Chest(gold)));
        join(GAME, "ann");
        World world = room.world();
        Entity ann = entityOf("ann");
        Entity horse = world.spawn();
        world.set(ann, new Parent(horse));
        world.set(ann, new Quest(horse, Map.of()));

        world.snapshots()
                .apply(world.snapshots().read(other.snapshots().take("").toBytes()));

        assertThat(world.with(Chest.class)).hasSize(3).doesNotContain(ann, horse);
        assertThat(world.with(Parent.class)).isEmpty();
        assertThat(world.get(ann, Quest.class).goal()).isEqualTo(horse);
    }

    @Test
    void aMemberWhoWasTheChildOfOneWhoHasLeftOnlyLosesItsParent() {
        join(GAME, "ann");
        Client<NoMessages, NoMessages> bob = join(GAME, "bob");
        World world = room.world();
        Entity ann = entityOf("ann");
        world.set(ann, new Parent(entityOf("bob")));
        Entity bag = world.spawn(new Parent(ann), new Chest(1));
        Snapshot carried = world.snapshots().take("");
        world.remove(ann, Parent.class);
        bob.close();
        sim.run(ofSeconds(1));

        world.snapshots().apply(carried);

        assertThat(world.with(Player.class)).containsExactly(ann);
        assertThat(world.with(Parent.class)).containsExactly(bag);
    }
}
