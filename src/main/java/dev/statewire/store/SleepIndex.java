package dev.statewire.store;

import dev.statewire.endpoint.Address;
import dev.statewire.store.Sleepers.Position;
import dev.statewire.store.Sleepers.Sleeper;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;

/** The {@link Sleepers} of a {@link RoomStorage}. As there, calls may block, and come one at a time. */
public interface SleepIndex {
    List<Sleeper> after(String endpoint, Position position, int limit) throws IOException;

    int count(String endpoint, int atMost) throws IOException;

    OptionalLong wakeAtMs(Address address) throws IOException;
}
