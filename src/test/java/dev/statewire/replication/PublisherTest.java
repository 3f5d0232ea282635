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
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PublisherTest {
    private final Published source = new Published();
    private final Publisher publisher = source.publisher;
    private final World world = source.world;
    private final Entity door = world.spawn(new Name("door"));

    private long[] remembered() {
        return LongStream.rangeClosed(0, publisher.version() + 1)
                .filter(publisher::remembers)
                .toArray();
    }

    private void changeAll() {
        world.entities().forEach(entity -> world.set(entity, new Name("")));
        source.commit();
    }

    @Test
    void onlyAChangeMakesAVersion() {
        assertThat(List.of(publisher.publish(), publisher.publish())).containsExactly(true, false);
        assertThat(remembered()).containsExactly(1, 2);
    }

    @Test
    void aSmallWorldsHistoryHolds4096ChangedRows() {
        LongStream.range(0, 1023).forEach(i -> world.spawn());
        for (int i = 0; i < 4; i++) {
            changeAll();
        }
        assertThat(remembered()).containsExactly(1, 2, 3, 4, 5);

        world.set(door, new Name("one more"));
        source.commit();

        assertThat(remembered()).containsExactly(2, 3, 4, 5, 6);
    }

    @Test
    void aLargeWorldsHistoryHoldsTwiceItsRowsAndAlwaysTheLatestChange() {
        LongStream.range(0, 4999).forEach(i -> world.spawn());
        for (int i = 0; i < 3; i++) {
            changeAll();
        }
        assertThat(remembered()).containsExactly(2, 3, 4);

        world.entities().forEach(world::despawn);
        source.commit();

        assertThat(remembered()).containsExactly(4, 5);
    }

    @Test
    void whatIsNotCommittedIsInNoBodyAndNoAudit() {
        Entity gate = world.spawn(new Name("gate"));
        long version = source.commit();
        world.set(door, new Name("changed"));
        world.despawn(gate);
        world.spawn(new Name("new"));

        Mirror mirror = source.mirror(ANN);

        assertThat(view(mirror)).containsExactly("#1 door", "#2 gate");
        assertThat(publisher.audit(version, ANN, mirror.audit().hash())).isNull();
        assertThat(view(publisher.audit(version, ANN, 0))).containsExactly("#1 door", "#2 gate");
    }

    @Test
    void anAuditIsOfTheVersionThatWasAskedAbout() {
        long version = source.commit();
        long hash = source.mirror(ANN).audit().hash();
        world.set(door, new Name("second"));
        source.commit();
        world.set(door, new Name("third"));
        world.set(door, new Card("new"));
        source.commit();

        assertThat(publisher.audit(version, ANN, hash)).isNull();
        assertThat(view(publisher.audit(version, ANN, hash + 1))).containsExactly("#1 door");
    }

    @Test
    void onlyANewEntityOrANewAudienceIsWaitedForByMessages() {
        assertThat(publisher.versionOfAllEntities()).isEqualTo(2);
        source.commit();
        world.set(door, new Name("changed"));
        source.commit();
        assertThat(publisher.versionOfAllEntities()).isEqualTo(2);

        world.show(door, Audience.only("ann"));
        assertThat(publisher.versionOfAllEntities()).isEqualTo(4);
        source.commit();
        world.despawn(door);
        assertThat(publisher.versionOfAllEntities()).isEqualTo(4);
    }

    @Test
    void anAuditLeavesOutAComponentThatHasBeenHiddenSince() {
        world.set(door, new Card("ace"));
        long version = source.commit();
        world.show(door, Card.class, Audience.only("bob"));
        source.commit();

        assertThat(view(publisher.audit(version, ANN, 0))).containsExactly("#1 door");
        assertThat(view(publisher.audit(version, BOB, 0))).containsExactly("#1 door ace");
    }

    @Test
    void aDrawFromASecretStreamChangesNoView() {
        world.secret("deck");
        long base = source.commit();
        world.secret("deck").nextLong();
        source.commit();

        assertThat(publisher.body(base, ANN)).isSameAs(Publisher.NOTHING);
    }
}
