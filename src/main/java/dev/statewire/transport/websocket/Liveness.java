package dev.statewire.transport.websocket;

import java.time.Duration;

/** Whether one link's peer is still there, and how long it takes to answer a ping. Used on the link's loop. */
final class Liveness {
    /** Silence is counted in checks, not in time, so that a stall of this thread is not blamed on the peer. */
    private static final int CHECKS_PER_TIMEOUT = 3;

    enum Verdict {
        HEARD,
        NEEDS_PING,
        DEAD
    }

    private boolean heard;
    private long heardNs = Long.MIN_VALUE;
    private int silentChecks;

    /** When the ping that measures the round trip was sent; 0 when none is out. */
    private long probeNs;

    private long roundTripNs;

    static long checkIntervalNs(Duration idleTimeout) {
        return idleTimeout.toNanos() / CHECKS_PER_TIMEOUT;
    }

    /** Any byte shows life. */
    void heard(long nowNs) {
        heard = true;
        heardNs = nowNs;
    }

    /** @param paused whether this end does not read. It cannot see the peer's pings then, and must show that it lives. */
    Verdict check(boolean paused) {
        boolean quiet = !heard;
        heard = false;
        silentChecks = quiet && !paused ? silentChecks + 1 : 0;
        return silentChecks >= CHECKS_PER_TIMEOUT ? Verdict.DEAD : quiet || paused ? Verdict.NEEDS_PING : Verdict.HEARD;
    }

    /** Whether to send a ping now, to measure the round trip. */
    boolean startProbe(long nowNs) {
        boolean idle = probeNs == 0;
        probeNs = idle ? nowNs : probeNs;
        return idle;
    }

    void pongRead(long nowNs) {
        roundTripNs = probeNs == 0 ? roundTripNs : nowNs - probeNs;
        probeNs = 0;
    }

    long roundTripNs() {
        return roundTripNs;
    }

    long heardNs() {
        return heardNs;
    }
}
