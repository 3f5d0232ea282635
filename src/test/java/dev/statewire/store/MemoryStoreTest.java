package dev.statewire.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Address;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class MemoryStoreTest extends StoreContract {
    private final Map<Address, MemoryStorage.Room> rooms = new ConcurrentHashMap<>();
    private final AtomicReference<String> secret = new AtomicReference<>();

    @Override
    protected RoomStore newStore() {
        return new LocalStore(
                new MemoryStorage(rooms, secret, () -> false), new DiskThread(), Runnable::run, InstantSource.system());
    }

    /** It has nowhere to keep such a room, and says so. */
    @Test
    @Override
    void whatIsSetAsideIsNotOverwrittenByTheNext() {
        RoomStore.Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "unreadable").join();

        assertThat(store.setAside(lease).join()).startsWith("nothing");
        assertThat(rooms).isEmpty();
    }
}
