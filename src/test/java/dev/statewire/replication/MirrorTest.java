package dev.statewire.replication;

import static dev.statewire.replication.Published.ANN;
import static dev.statewire.replication.Published.view;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.statewire.replication.Published.Name;
import dev.statewire.world.Entity;
import java.util.List;
import org.junit.jupiter.api.Test;

class MirrorTest {
    private final Published source = new Published();
    private final Entity door = source.world.spawn(new Name("door"));
    private final long first = source.commit();
    private final Mirror mirror = source.mirror(ANN);

    /** Commits, and gives the ids of the entities that the mirror reports. */
    private List<Long> follow(long base) {
        return mirror.apply(source.commit(), base, source.publisher.body(base, ANN)).stream()
                .map(Delta.Change::id)
                .toList();
    }

    private void rename(long base) {
        source.world.set(door, new Name("at " + source.store.tick));
        follow(base);
    }

    @Test
    void aStateFromAnEarlierBaseTakesBackWhatCameBetween() {
        source.world.set(door, new Name("ajar"));
        Entity brief = source.world.spawn(new Name("brief"));
        source.world.spawn(new Name("stays"));
        follow(first);
        source.world.set(door, new Name("door"));
        source.world.despawn(brief);

        assertThat(follow(first)).containsExactly(1L, 2L);
        assertThat(view(mirror)).containsExactly("#1 door", "#3 stays");
    }

    @Test
    void aBaseThatItNeverHadOrHasLeftBehindIsRefusedAndChangesNothing() {
        source.world.spawn();
        source.commit();
        rename(first);
        rename(4);
        rename(4);
        List<String> before = view(mirror);

        for (long base : new long[] {1, first, 3, 7}) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> mirror.apply(8, base, Publisher.NOTHING))
                    .withMessage("a state starts from version " + base + ", which is not here");
        }
        assertThatIllegalArgumentException().isThrownBy(() -> mirror.apply(8, 0, new byte[0]));
        assertThat(mirror.version()).isEqualTo(6);
        assertThat(view(mirror)).isEqualTo(before);
    }

    @Test
    void itGoesBack256StatesAndNoFurther() {
        for (int i = 0; i < 257; i++) {
            rename(first);
        }

        assertThatIllegalArgumentException().isThrownBy(() -> rename(first));
        rename(first + 1);
        assertThat(view(mirror)).containsExactly("#1 at 259");
    }

    @Test
    void afterAResetNoBaseIsKnownAndEveryEntityIsReported() {
        Entity gone = source.world.spawn();
        follow(first);
        source.world.despawn(gone);

        mirror.reset(Published.SCHEMA.layouts());

        assertThat(mirror.version()).isZero();
        assertThat(follow(0)).containsExactly(1L, 2L);
        assertThatIllegalArgumentException().isThrownBy(() -> mirror.apply(9, first, Publisher.NOTHING));
        assertThat(view(mirror)).containsExactly("#1 door");
    }
}
