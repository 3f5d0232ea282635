package dev.statewire.store;

import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Where a {@link LocalStore} keeps rooms. Calls may block, and come one at a time. Times are milliseconds since 1970. */
public interface RoomStorage {
    /** Stands in the place of a time to wake, for a room that is not asleep. */
    long AWAKE = 0;

    /** The bytes of a {@link StoredRoom}, when it is to wake, and what it has charged to each identity. */
    record Entry(byte[] bytes, long wakeAtMs, Map<String, Long> charges) {}

    /** A change to one room. Each can be repeated. */
    sealed interface Write {
        Address address();
    }

    record Append(Address address, long number, byte[] commit) implements Write {}

    /** Takes the place of an earlier checkpoint, and of the commits up to its number. The room is awake then. */
    record Save(Address address, long number, byte[] checkpoint, long nowMs) implements Write {}

    record Sleep(Address address, long wakeAtMs) implements Write {}

    /** See {@link RoomStore#charge}. */
    record Charge(Address address, Map<String, Long> byIdentity) implements Write {}

    record Delete(Address address) implements Write {}

    /** Takes the storage for a server of these endpoints. It may delete the rooms of others that have lain long enough. */
    void open(Set<String> endpoints, long nowMs) throws IOException;

    void close() throws IOException;

    Optional<Entry> read(Address address) throws IOException;

    RoomStore.Usage usage(String identity) throws IOException;

    /** Stores this secret, unless there is one, and gives the one that is stored. */
    String secret(String offered) throws IOException;

    /** Does all of them or none, and returns when a power cut would not undo that. */
    void write(List<Write> batch) throws IOException;

    /** Moves the room to where nothing overwrites it, and says where that is. */
    String setAside(Address address) throws IOException;

    /** The earliest of the endpoint's rooms whose time to wake is in this range, ends included. */
    List<Address> waking(String endpoint, long fromMs, long toMs, int limit) throws IOException;

    /** The first such time after this one. */
    OptionalLong nextWakeMs(String endpoint, long afterMs) throws IOException;

    SleepIndex sleepIndex() throws IOException;
}
