package dev.statewire.transport.udp.renet;

import dev.statewire.transport.internal.Alarm;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Follows each packet with messages in it until it is acknowledged or lost. */
final class Recovery {
    private static final double LOSS_WEIGHT = 1.0 / 64;

    /** A packet given up as lost is remembered this long, since its acknowledgement may only be late. */
    private static final long MEMORY_NS = 5_000_000_000L;

    private record Sent(long sequence, long atNs, int bytes, SendChannel channel, List<Part> parts) {}

    final RoundTrip roundTrip = new RoundTrip();
    final Congestion congestion = new Congestion();
    private final NavigableMap<Long, Sent> flying = new TreeMap<>();
    private final NavigableMap<Long, Sent> givenUp = new TreeMap<>();
    private long highestAcknowledged = -1;
    private long nextSequence;
    private int timeoutsInARow;

    /** Packets below this number were under way at the last timeout, and do not lengthen the next. */
    private long timedOutAt;

    private double loss;

    void sent(long sequence, int bytes, SendChannel channel, List<Part> parts, long nowNs) {
        flying.put(sequence, new Sent(sequence, nowNs, bytes, channel, parts));
        nextSequence = sequence + 1;
        congestion.sent(bytes);
    }

    /** The ranges are highest first. They are never walked, since one may span 2^62 numbers. */
    void acknowledged(List<Packet.Range> ranges, long nowNs) {
        long newestNs = Long.MIN_VALUE;
        for (Packet.Range range : ranges) {
            Map<Long, Sent> arrived = flying.subMap(range.low(), true, range.high(), true);
            for (Sent packet : arrived.values()) {
                congestion.acknowledged(packet.bytes(), packet.sequence());
                loss -= loss * LOSS_WEIGHT;
                newestNs = Math.max(newestNs, settle(packet));
            }
            arrived.clear();
            if (!givenUp.isEmpty()) {
                Map<Long, Sent> late = givenUp.subMap(range.low(), true, range.high(), true);
                for (Sent packet : late.values()) {
                    loss = Math.max(0, loss - LOSS_WEIGHT);
                    long sentNs = settle(packet);
                    // Beside a later number, it is late because acknowledgements were lost: its age is the outage's.
                    if (packet.sequence() == ranges.get(0).high()) {
                        newestNs = Math.max(newestNs, sentNs);
                    }
                }
                late.clear();
            }
        }
        if (newestNs != Long.MIN_VALUE) {
            timeoutsInARow = 0;
            roundTrip.sample(nowNs - newestNs);
        }
    }

    /** Gives the time it was sent if it is the newest so far: only that one's age measures the round trip. */
    private long settle(Sent packet) {
        packet.channel().acknowledged(packet.parts());
        if (packet.sequence() < highestAcknowledged) {
            return Long.MIN_VALUE;
        }
        highestAcknowledged = packet.sequence();
        return packet.atNs();
    }

    /** Declares the overdue packets lost. */
    void advance(long nowNs) {
        boolean timedOut = false;
        while (nowNs >= deadlineNs()) {
            Sent packet = flying.pollFirstEntry().getValue();
            timedOut |= packet.sequence() > highestAcknowledged && packet.sequence() >= timedOutAt;
            congestion.lost(packet.bytes(), packet.sequence(), nextSequence);
            loss += (1 - loss) * LOSS_WEIGHT;
            packet.channel().lost(packet.parts(), packet.sequence());
            givenUp.put(packet.sequence(), packet);
        }
        if (timedOut) {
            timeoutsInARow++;
            timedOutAt = nextSequence;
        }
        while (!givenUp.isEmpty() && nowNs - givenUp.firstEntry().getValue().atNs() > MEMORY_NS) {
            givenUp.pollFirstEntry();
        }
    }

    long deadlineNs() {
        if (flying.isEmpty()) {
            return Alarm.NEVER;
        }
        Sent oldest = flying.firstEntry().getValue();
        long waitNs = roundTrip.timeoutNs(timeoutsInARow);
        return oldest.atNs()
                + (oldest.sequence() < highestAcknowledged ? Math.min(waitNs, roundTrip.overtakenNs()) : waitNs);
    }

    double loss() {
        return loss;
    }
}
