package dev.statewire.client.connection;

import dev.statewire.transport.internal.Alarm;

/**
 * How long a link may take to open. A paused server's kernel accepts connections that nobody answers, and a proxy goes
 * on sending clients there, so an attempt that is much slower than the last good one is best made again.
 */
final class Opening {
    private static final long LEAST_NS = 800_000_000;

    /** How many attempts in a row may run out of time before each gets twice as long as the last. */
    private static final int QUICK_ATTEMPTS = 5;

    /** How long the last link took; {@link Alarm#NEVER} before the first, which has no limit but its attempt's. */
    private long tookNs = Alarm.NEVER;

    private long startedNs;
    private int timeouts;

    /** Gives the time at which to give it up. */
    long start(long nowNs) {
        startedNs = nowNs;
        return tookNs == Alarm.NEVER
                ? Alarm.NEVER
                : nowNs + (Math.max(LEAST_NS, 2 * tookNs) << Math.max(0, timeouts + 1 - QUICK_ATTEMPTS));
    }

    void timedOut() {
        timeouts++;
    }

    void opened(long nowNs) {
        tookNs = nowNs - startedNs;
        timeouts = 0;
    }

    long startedNs() {
        return startedNs;
    }

    long tookNs() {
        return tookNs;
    }
}
