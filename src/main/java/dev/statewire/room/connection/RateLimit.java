package dev.statewire.room.connection;

import java.util.function.LongSupplier;

/** How fast one client is read: a token bucket that can go into debt, kept as the time at which it is full again. */
final class RateLimit {
    private static final long BURST_NS = 1_000_000_000;

    /** A client over its rate waits this much longer than it must, so that it is still read in batches. */
    private static final long BATCH_NS = 10_000_000;

    /** What is read in one tick from a member with too many inputs waiting. A whole resume window's fit in it. */
    private static final int MAX_BACKLOG_BYTES = 256 * 1024;

    private final long costNs;
    private final LongSupplier nextTickAtNs;
    private long fullAtNs;
    private int backlogBytes;

    RateLimit(int perSecond, LongSupplier nextTickAtNs, long nowNs) {
        this.costNs = BURST_NS / perSecond;
        this.nextTickAtNs = nextTickAtNs;
        this.fullAtNs = nowNs;
    }

    /**
     * Pays for what was read, and gives the time from which more may be.
     *
     * @param backlogged whether the member has too many inputs waiting
     */
    long spend(int messages, int bytes, boolean backlogged, long nowNs) {
        fullAtNs = Math.max(fullAtNs, nowNs) + messages * costNs;
        long nextNs = fullAtNs - BURST_NS;
        nextNs += nextNs > nowNs ? BATCH_NS : 0;
        backlogBytes = backlogged ? backlogBytes + bytes : 0;
        if (backlogBytes > MAX_BACKLOG_BYTES) {
            backlogBytes = 0;
            return Math.max(nextNs, nextTickAtNs.getAsLong() + 1);
        }
        return nextNs;
    }
}
