package dev.statewire.client.session;

/**
 * How long a client waits for a sign of life after an early ping. It outlives links, so that a line which is only slow
 * gets more time on the next one.
 */
final class Patience {
    private static final long LEAST_NS = 2_000_000_000L;

    /** What a slow spell has added halves this often. */
    private static final long RECOVERY_NS = 60_000_000_000L;

    private long raisedToNs;
    private long raisedAtNs;

    long waitNs(long nowNs) {
        long halvings = Math.min((nowNs - raisedAtNs) / RECOVERY_NS, Long.SIZE - 1);
        return Math.max(LEAST_NS, raisedToNs >> halvings);
    }

    void raiseTo(long waitNs, long nowNs) {
        if (waitNs > waitNs(nowNs)) {
            raisedToNs = waitNs;
            raisedAtNs = nowNs;
        }
    }
}
