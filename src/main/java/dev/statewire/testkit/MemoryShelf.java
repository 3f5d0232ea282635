package dev.statewire.testkit;

import dev.statewire.endpoint.Address;
import dev.statewire.store.Shelf;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A disk that outlives simulated servers. Each has its own way to it, which a crash cuts. */
final class MemoryShelf implements Shelf {
    private final Map<Address, byte[]> disk;
    private boolean cut;

    MemoryShelf(Map<Address, byte[]> disk) {
        this.disk = disk;
    }

    void cut() {
        cut = true;
    }

    private Map<Address, byte[]> disk() throws IOException {
        if (cut) {
            throw new IOException("the server has crashed");
        }
        return disk;
    }

    @Override
    public List<Address> open() throws IOException {
        cut = false;
        return List.copyOf(disk().keySet());
    }

    @Override
    public void close() {
        cut();
    }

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
        // No simulation runs that long.
    }
}
