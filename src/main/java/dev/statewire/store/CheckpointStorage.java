package dev.statewire.store;

import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a {@link LocalStore} keeps checkpoints. Calls may block, and those for one room never overlap. */
public interface CheckpointStorage {
    /** Takes the storage for this server, and gives the rooms in it. */
    List<Address> open() throws IOException;

    void close() throws IOException;

    /** Null if the room has no checkpoint. */
    byte @Nullable [] read(Address address) throws IOException;

    void write(Address address, byte[] checkpoint) throws IOException;

    void delete(Address address) throws IOException;

    /** Moves the checkpoint to where nothing overwrites it, and says where that is. */
    String setAside(Address address) throws IOException;

    /** Deletes the checkpoint of a room that this server cannot run, if it has lain long enough. */
    void deleteIfAbandoned(Address address) throws IOException;
}
