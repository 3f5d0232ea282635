package dev.statewire.transport.udp.renet;

import dev.statewire.transport.udp.renet.Packet.Range;
import java.util.ArrayList;
import java.util.List;

/** The packets that have arrived and that the peer is not known to have heard about, as ranges, highest first. */
final class AckSet {
    /** With the widest numbers, this many still fit in one packet. */
    private static final int MAX_RANGES = 64;

    private final List<Range> ranges = new ArrayList<>();

    /** Adds a packet, and says whether it came straight after the highest so far. */
    boolean add(long sequence) {
        int i = 0;
        while (i < ranges.size() && ranges.get(i).low() > sequence + 1) {
            i++;
        }
        if (i == ranges.size() || ranges.get(i).high() < sequence - 1) {
            ranges.add(i, new Range(sequence, sequence));
            if (ranges.size() > MAX_RANGES) {
                ranges.remove(MAX_RANGES);
            }
            return ranges.size() == 1;
        }
        Range near = ranges.get(i);
        boolean joins = i + 1 < ranges.size() && ranges.get(i + 1).high() == sequence - 1;
        long low = joins ? ranges.remove(i + 1).low() : Math.min(near.low(), sequence);
        ranges.set(i, new Range(low, Math.max(near.high(), sequence)));
        return i == 0 && sequence > near.high();
    }

    /** Drops what the peer has heard about. */
    void forgetUpTo(long sequence) {
        ranges.removeIf(range -> range.high() <= sequence);
        int last = ranges.size() - 1;
        if (last >= 0 && ranges.get(last).low() <= sequence) {
            ranges.set(last, new Range(sequence + 1, ranges.get(last).high()));
        }
    }

    List<Range> ranges() {
        return List.copyOf(ranges);
    }
}
