package dev.statewire.cluster;

import java.util.UUID;

/** One unbroken stay of this server in the cluster, under one id. It is the lease on all the rooms that it owns. */
final class NodeLease {
    final String id = UUID.randomUUID().toString();

    private volatile long untilNs;
    private volatile boolean ended;

    NodeLease(long untilNs) {
        this.untilNs = untilNs;
    }

    boolean isHeld(long nowNs) {
        return !ended && nowNs - untilNs < 0;
    }

    boolean lastedUntil(long thenNs) {
        return thenNs - untilNs < 0;
    }

    /** Does nothing once it has lapsed. */
    void renew(long laterNs) {
        if (isHeld(System.nanoTime())) {
            untilNs = laterNs;
        }
    }

    void end() {
        ended = true;
    }
}
