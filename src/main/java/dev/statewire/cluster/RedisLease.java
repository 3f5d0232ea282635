package dev.statewire.cluster;

import dev.statewire.endpoint.Address;
import dev.statewire.store.RoomStore.Lease;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A node's right to one room: for as long as its own lease lasts, and Redis takes its writes. */
final class RedisLease implements Lease {
    /** How long a copy of a room may still be offered. Redis remembers for longer that one has ended, so none is brought back. */
    static final long MAX_PARKED_NS = Duration.ofMinutes(10).toNanos();

    final NodeLease nodeLease;
    private final Address address;
    private final long fence;

    /** The number up to which Redis has confirmed the room. */
    final AtomicLong confirmed = new AtomicLong();

    /** What a node of release 0.1.0 saved, until a later checkpoint is stored; otherwise null. */
    volatile byte @Nullable [] oldCheckpoint;

    private volatile boolean ended;

    RedisLease(NodeLease nodeLease, Address address, long fence) {
        this.nodeLease = nodeLease;
        this.address = address;
        this.fence = fence;
    }

    @Override
    public Address address() {
        return address;
    }

    @Override
    public long fence() {
        return fence;
    }

    @Override
    public boolean isHeld(long nowNs) {
        return !ended && nodeLease.isHeld(nowNs);
    }

    void end() {
        ended = true;
    }

    /** Redis decides, whatever this node believes of the lease. */
    <T> CompletableFuture<T> endIfRefused(CompletableFuture<T> call) {
        return call.whenComplete((reply, failure) -> {
            if (ScriptConnection.says(failure, "FENCED") || ScriptConnection.says(failure, "LAPSED")) {
                end();
            }
        });
    }
}
