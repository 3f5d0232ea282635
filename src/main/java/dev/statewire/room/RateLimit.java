package dev.statewire.room;

/** A token bucket that can go into debt, kept as the one time at which it would be full again. */
final class RateLimit {
    private static final long BURST_NS = 1_000_000_000;

    /** A client over its rate waits this much longer than it must, so that it is still read in batches. */
    private static final long BATCH_NS = 10_000_000;

    private final long costNs;
    private long fullAtNs;

    RateLimit(int perSecond, long nowNs) {
        this.costNs = BURST_NS / perSecond;
        this.fullAtNs = nowNs;
    }

    /** Pays for what was read, and gives the time from which more may be. */
    long spend(int count, long nowNs) {
        fullAtNs = Math.max(fullAtNs, nowNs) + count * costNs;
        long nextNs = fullAtNs - BURST_NS;
        return nextNs > nowNs ? nextNs + BATCH_NS : nextNs;
    }
}
