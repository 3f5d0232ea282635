package dev.statewire.replication;

import static dev.statewire.replication.Published.ANN;
import static dev.statewire.replication.Published.BOB;
import static dev.statewire.replication.Published.view;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.replication.Published.Card;
import dev.statewire.replication.Published.Name;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Members share an encoded difference only if they see the same of it. */
class DifferenceTest {
    private final Published source = new Published();
    private final World world = source.world;

    @Test
    void membersWhoSeeTheSameShareOneBody() {
        world.spawn(Audience.only("ann", "bob"), new Name("ours"));
        Entity hidden = world.spawn(Audience.NOBODY);
        world.set(hidden, new Card("ace"), Audience.only("ann"));
        source.commit();

        assertThat(source.publisher.body(0, ANN)).isSameAs(source.publisher.body(0, BOB));
        assertThat(view(source.publisher.body(0, new Observer("cy", true)))).isEmpty();
    }

    @Test
    void eachMemberFollowsItsOwnViewThroughEveryChangeOfAudience() {
        List<Audience> audiences =
                List.of(Audience.EVERYONE, Audience.NOBODY, Audience.only("ann"), Audience.only("bob"));
        Entity entity = world.spawn(new Name("name"), new Card("card"));
        Random random = new Random(1);
        long base = source.commit();
        List<Observer> observers = List.of(ANN, BOB);
        List<Mirror> mirrors = observers.stream().map(source::mirror).toList();

        for (int round = 0; round < 500; round++) {
            Audience whole = audiences.get(random.nextInt(4));
            Audience name = audiences.get(random.nextInt(4));
            Audience card = audiences.get(random.nextInt(4));
            world.show(entity, whole);
            world.show(entity, Name.class, name);
            world.show(entity, Card.class, card);
            long version = source.commit();

            for (int i = 0; i < observers.size(); i++) {
                String member = observers.get(i).member();
                mirrors.get(i).apply(version, base, source.publisher.body(base, observers.get(i)));
                String parts = (name.includes(member) ? " name" : "") + (card.includes(member) ? " card" : "");
                assertThat(view(mirrors.get(i)))
                        .as("%s in round %d", member, round)
                        .isEqualTo(whole.includes(member) ? List.of("#1" + parts) : List.of());
            }
            base = version;
        }
    }

    @Test
    void aChangeThatLeavesTheViewAsItWasIsNothing() {
        Entity entity = world.spawn(new Name("same"));
        long base = source.commit();
        world.set(entity, new Name("same"));
        world.set(entity, new Card("ace"), Audience.only("bob"));
        world.despawn(world.spawn(new Name("brief")));
        source.commit();

        assertThat(source.publisher.body(base, ANN)).isSameAs(Publisher.NOTHING);
        assertThat(source.publisher.body(base, BOB)).isNotEqualTo(Publisher.NOTHING);
    }

    @Test
    void entitiesComeInTheOrderOfTheirIds() {
        source.store.nextId = 14;
        Stream.of("a", "b", "c", "d").forEach(name -> world.spawn(new Name(name)));
        source.commit();

        assertThat(view(source.publisher.body(0, ANN))).containsExactly("#14 a", "#15 b", "#16 c", "#17 d");
    }
}
