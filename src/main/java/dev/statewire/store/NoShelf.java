package dev.statewire.store;

import dev.statewire.endpoint.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps nothing. */
enum NoShelf implements Shelf {
    INSTANCE;

    @Override
    public List<Address> open() {
        return List.of();
    }

    @Override
    public void close() {}

    @Override
    public byte @Nullable [] read(Address address) {
        return null;
    }

    @Override
    public void write(Address address, byte[] checkpoint) {}

    @Override
    public void delete(Address address) {}

    @Override
    public String setAside(Address address) {
        return "nowhere";
    }

    @Override
    public void deleteIfAbandoned(Address address) {}
}
