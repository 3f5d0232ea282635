package dev.statewire.cluster;

import dev.statewire.endpoint.Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The bytes of the rooms that have just fallen asleep on this node. A running room outlives a Redis that loses data, since
 * its node offers it again; so do these. Safe for any thread.
 */
final class RecentSleepers {
    private static final long MAX_BYTES = 16 << 20;

    /** What an entry takes beside its checkpoint. */
    private static final int ENTRY_BYTES = 300;

    record Copy(RedisLease lease, byte[] checkpoint, long sinceNs) {}

    /** Oldest first. */
    private final Map<Address, Copy> copies = new LinkedHashMap<>();

    private long bytes;

    synchronized void add(RedisLease lease, byte[] checkpoint) {
        forget(lease.address());
        copies.put(lease.address(), new Copy(lease, checkpoint, System.nanoTime()));
        bytes += checkpoint.length + ENTRY_BYTES;
        trim();
    }

    synchronized void forget(Address address) {
        Copy copy = copies.remove(address);
        bytes -= copy == null ? 0 : copy.checkpoint().length + ENTRY_BYTES;
    }

    synchronized void forget(Copy copy) {
        if (copy.equals(copies.get(copy.lease().address()))) {
            forget(copy.lease().address());
        }
    }

    synchronized void trim() {
        while (!copies.isEmpty()) {
            Copy oldest = copies.values().iterator().next();
            if (bytes <= MAX_BYTES && System.nanoTime() - oldest.sinceNs() < RedisLease.MAX_PARKED_NS) {
                return;
            }
            forget(oldest);
        }
    }

    synchronized List<Copy> all() {
        return List.copyOf(copies.values());
    }
}
