package dev.statewire.testkit;

import dev.statewire.internal.NotStored;
import dev.statewire.transport.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * One client's way to the simulated server. It starts perfect, and can be changed at any time. Faults apply to each
 * payload, in each direction. A reliable payload that is lost comes again after a timeout, as on a real transport, and
 * holds back those behind it on an ordered channel.
 */
@NotStored
public final class Network {
    final Loop loop;
    final RandomGenerator random;
    final List<Wire> wires = new ArrayList<>();

    final List<SimulatedPort> ports = new ArrayList<>();

    long latencyNs;
    long jitterNs;
    double loss;
    double duplication;
    double reordering;
    long outageEndsNs;
    long bytesUp;
    long bytesDown;

    Network(Loop loop, RandomGenerator random) {
        this.loop = loop;
        this.random = random;
    }

    /** One way. */
    public Network latency(Duration latency) {
        latencyNs = latency.toNanos();
        return this;
    }

    /** Up to this much is added to the latency. */
    public Network jitter(Duration jitter) {
        jitterNs = jitter.toNanos();
        return this;
    }

    /** This share of payloads, from 0 to 1, is lost. */
    public Network loss(double share) {
        loss = share(share);
        return this;
    }

    /** This share of payloads, from 0 to 1, is repeated. */
    public Network duplication(double share) {
        duplication = share(share);
        return this;
    }

    /** This share of payloads is held up, so that later ones pass them. */
    public Network reordering(double share) {
        reordering = share(share);
        return this;
    }

    private static double share(double share) {
        if (!(share >= 0 && share <= 1)) {
            throw new IllegalArgumentException("a share is from 0 to 1, not " + share);
        }
        return share;
    }

    /** From now, nothing gets through for this long. Links outlive an outage that is shorter than their idle timeout. */
    public Network outage(Duration length) {
        outageEndsNs = Math.max(outageEndsNs, loop.nowNs() + length.toNanos());
        List.copyOf(wires).forEach(Wire::watchOutage);
        return this;
    }

    /** Breaks the client's links, with all that is under way. Both ends notice at once; over UDP, by their timeouts. */
    public Network cut() {
        return cut(Duration.ZERO, Duration.ZERO);
    }

    /** Breaks the client's links, and lets each end notice in its own time. Until then its end is half open. */
    public Network cut(Duration clientNotices, Duration serverNotices) {
        List.copyOf(ports).forEach(SimulatedPort::close);
        List.copyOf(wires).forEach(wire -> wire.cut((wire.isUp ? serverNotices : clientNotices).toNanos()));
        return this;
    }

    /** What the client has put on the network, repeats included, and over UDP its headers. */
    public long bytesUp() {
        return bytesUp;
    }

    /** What the server has put on this client's network, repeats included. */
    public long bytesDown() {
        return bytesDown;
    }

    boolean isOut() {
        return loop.nowNs() < outageEndsNs;
    }

    boolean happens(double share) {
        return share > 0 && random.nextDouble() < share;
    }

    /** The time that one packet takes. */
    long transitNs() {
        long transitNs = latencyNs + (jitterNs > 0 ? random.nextLong(jitterNs + 1) : 0);
        return happens(reordering) ? transitNs + random.nextLong(2 * latencyNs + 20_000_000) : transitNs;
    }
}
