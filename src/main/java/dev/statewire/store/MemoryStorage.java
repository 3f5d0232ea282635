package dev.statewire.store;

import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Checkpoints in a map, which can outlive its servers.
 *
 * @param failing makes each read and write fail while it holds
 */
public record MemoryStorage(Map<Address, byte[]> checkpoints, BooleanSupplier failing) implements CheckpointStorage {
    private Map<Address, byte[]> disk() throws IOException {
        if (failing.getAsBoolean()) {
            throw new IOException("the disk failed");
        }
        return checkpoints;
    }

    @Override
    public List<Address> open() {
        return List.copyOf(checkpoints.keySet());
    }

    @Override
    public void close() {}

    @Override
    public byte @Nullable [] read(Address address) throws IOException {
        return disk().get(address);
    }

    @Override
    public void write(Address address, byte[] checkpoint) throws IOException {
        disk().put(address, checkpoint);
    }

    @Override
    public void delete(Address address) throws IOException {
        disk().remove(address);
    }

    @Override
    public String setAside(Address address) throws IOException {
        delete(address);
        return "nothing, in a simulation";
    }

    @Override
    public void deleteIfAbandoned(Address address) {
        // No map lasts that long.
    }
}
