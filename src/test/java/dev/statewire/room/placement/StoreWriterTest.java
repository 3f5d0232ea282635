package dev.statewire.room.placement;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.LogLines;
import dev.statewire.endpoint.Address;
import dev.statewire.room.runtime.Metrics;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.store.RoomStore;
import dev.statewire.transport.internal.VirtualLoop;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class StoreWriterTest {
    private static final int MIB = 1 << 20;

    private final VirtualLoop loop = new VirtualLoop();
    private final StoreHealth health = new StoreHealth();
    private final RoomStore store = new LocalStore(
            new MemoryStorage(new HashMap<>(), new AtomicReference<>(), () -> false),
            loop,
            loop,
            InstantSource.system());

    private boolean succeeds(CompletableFuture<?> call) {
        assertThat(loop.runUntil(call::isDone, 1)).isTrue();
        return !call.isCompletedExceptionally();
    }

    @Test
    void nothingIsStoredThatACheckpointCouldNotHoldAndARoomPastThatShowsInHealth() {
        CompletableFuture<RoomStore.Place> claim = store.claim(new Address("game", "r"), true, true);
        assertThat(succeeds(claim)).isTrue();
        RoomLease lease = new RoomLease(store, ((RoomStore.Here) claim.join()).lease(), 1, false);
        StoreWriter writer = new StoreWriter(lease, loop, health, new Metrics());
        assertThat(succeeds(writer.save(1, () -> new byte[1]))).isTrue();
        assertThat(succeeds(writer.append(2, () -> new byte[130 * MIB], false))).isTrue();

        try (LogLines log = new LogLines()) {
            assertThat(succeeds(writer.append(3, () -> new byte[130 * MIB], false)))
                    .isFalse();
            assertThat(succeeds(writer.save(4, () -> new byte[260 * MIB]))).isFalse();
            assertThat(health.problem().orElseThrow()).contains("game/r", "over the limit");
            assertThat(log.lines).hasSize(1);
        }

        assertThat(succeeds(writer.save(5, () -> new byte[1]))).isTrue();
        assertThat(succeeds(writer.append(6, () -> new byte[130 * MIB], false))).isTrue();
        assertThat(health.problem()).isEmpty();
    }
}
