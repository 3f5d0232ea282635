package dev.statewire.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

/** A world's own snapshot, when members have come and gone since. */
class SnapshotMembersTest {
    record Hp(int points) {}

    private final World world = new World(1, Hp.class);
    private final Entity ann = world.spawn(new Player("ann", "Ann", true), new Hp(10));

    @Test
    void aMemberIsRewoundButForItsPresence() {
        world.snapshots().take("");
        world.set(ann, new Hp(1));
        world.set(ann, new Player("ann", "Anna", false));

        world.snapshots().undo();

        assertThat(world.get(ann, Hp.class)).isEqualTo(new Hp(10));
        assertThat(world.get(ann, Player.class)).isEqualTo(new Player("ann", "Anna", false));
    }

    @Test
    void oneWhoHasLeftStaysAwayWithItsDescendantsShortOfAnyMember() {
        Entity bob = world.spawn(new Player("bob", "Bob", true));
        Entity cart = world.spawn(new Parent(bob));
        world.spawn(new Parent(cart));
        world.set(ann, new Parent(cart));
        Entity sword = world.spawn(new Parent(ann));
        world.snapshots().take("");
        world.remove(ann, Parent.class);
        world.despawn(bob);

        world.snapshots().undo();

        assertThat(world.entities()).containsExactly(ann, sword);
        assertThat(world.find(ann, Parent.class)).isEmpty();
        assertThat(world.children(ann)).containsExactly(sword);
    }

    @Test
    void oneWhoHasJoinedLosesOnlyAParentThatIsGone() {
        world.snapshots().take("");
        Entity bob = world.spawn(new Player("bob", "Bob", true), new Parent(world.spawn()), new Hp(2));
        Entity cy = world.spawn(new Player("cy", "Cy", true), new Parent(ann));

        world.snapshots().undo();

        assertThat(world.entities()).containsExactly(ann, bob, cy);
        assertThat(world.with(Parent.class)).containsExactly(cy);
        assertThat(world.get(bob, Hp.class)).isEqualTo(new Hp(2));
    }

    @Test
    void oneWhoIsBackUnderAnotherEntityStartsAfresh() {
        world.snapshots().take("");
        world.despawn(ann);
        Entity again = world.spawn(new Player("ann", "Ann", true));

        world.snapshots().undo();

        assertThat(world.entities()).containsExactly(again);
        assertThat(world.with(Hp.class)).isEmpty();
    }

    @Test
    void theRoomSaysWhoIsAMemberEvenWithoutItsPlayerComponent() {
        world.snapshots().take("");
        Entity bob = world.spawn(new Hp(2));
        Worlds.attach(world, () -> Map.of(bob.id(), "bob"), problem -> {});

        world.snapshots().undo();

        assertThat(world.entities()).containsExactly(ann, bob);
    }
}
