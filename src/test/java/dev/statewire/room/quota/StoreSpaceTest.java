package dev.statewire.room.quota;

import static dev.statewire.room.quota.StoreSpace.MODEST_BYTES;
import static dev.statewire.room.quota.StoreSpace.OVERDRAFT_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.store.RoomStore.Usage;
import org.junit.jupiter.api.Test;

class StoreSpaceTest {
    private static final long GIB = 1L << 30;

    @Test
    void runningRoomsGoOnForAWhileInAStoreThatSomethingElseHasFilled() {
        StoreSpace space = new StoreSpace(Long.MAX_VALUE);
        space.update(new Usage(0, 2 * GIB, GIB));
        assertThat(space.allows(1)).isFalse();
        assertThat(space.allowsInRunningRoom(MODEST_BYTES)).isTrue();
        assertThat(space.allowsInRunningRoom(MODEST_BYTES + 1)).isFalse();

        space.update(new Usage(0, 2 * GIB + OVERDRAFT_BYTES - 1, GIB));
        assertThat(space.allowsInRunningRoom(1)).isTrue();
        space.update(new Usage(0, 2 * GIB + OVERDRAFT_BYTES, GIB));
        assertThat(space.allowsInRunningRoom(1)).isFalse();
    }

    @Test
    void theOverdraftIsNewEachTimeThatTheStoreFills() {
        StoreSpace space = new StoreSpace(Long.MAX_VALUE);
        space.update(new Usage(0, GIB, GIB));
        space.update(new Usage(0, GIB, 2 * GIB));
        assertThat(space.allows(MODEST_BYTES + 1)).isTrue();

        space.update(new Usage(0, 2 * GIB, 2 * GIB));
        assertThat(space.allowsInRunningRoom(1)).isTrue();
    }

    @Test
    void nothingPassesTheLimitThatWasConfigured() {
        for (long capacity : new long[] {GIB / 2, 4 * GIB}) {
            StoreSpace space = new StoreSpace(GIB);
            space.update(new Usage(0, GIB, capacity));
            assertThat(space.allowsInRunningRoom(1)).isFalse();
        }
    }
}
