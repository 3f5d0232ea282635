package dev.statewire.transport.internal;

import dev.statewire.transport.LinkStats;
import java.time.Duration;

/** Counts a link's bytes, and works rates out only when someone asks. */
public final class Traffic {
    private static final long SHORTEST_NS = 500_000_000;

    private long sent;
    private long received;
    private long sinceNs;
    private double sentRate;
    private double receivedRate;

    public Traffic(long nowNs) {
        sinceNs = nowNs;
    }

    public void sent(int bytes) {
        sent += bytes;
    }

    public void received(int bytes) {
        received += bytes;
    }

    public LinkStats stats(long roundTripNs, double loss, long nowNs) {
        if (nowNs - sinceNs >= SHORTEST_NS) {
            sentRate = sent * 1e9 / (nowNs - sinceNs);
            receivedRate = received * 1e9 / (nowNs - sinceNs);
            sent = received = 0;
            sinceNs = nowNs;
        }
        return new LinkStats(Duration.ofNanos(roundTripNs), loss, sentRate, receivedRate);
    }
}
