package dev.statewire.transport.udp.netcode;

/** Which of the last 256 sequence numbers have been seen. Numbers are unsigned, and nothing here overflows. */
final class ReplayWindow {
    private static final int SIZE = 256;

    private final long[] seen = new long[SIZE / Long.SIZE];
    private long highest;

    boolean isNew(long sequence) {
        return Long.compareUnsigned(sequence, highest) > 0
                || (Long.compareUnsigned(highest - sequence, SIZE) < 0 && (seen[word(sequence)] & 1L << sequence) == 0);
    }

    /** Call it only for a packet that is authentic. */
    void add(long sequence) {
        if (Long.compareUnsigned(sequence, highest) > 0) {
            long skipped = Long.compareUnsigned(sequence - highest, SIZE) < 0 ? sequence - highest : SIZE;
            for (long back = 0; back < skipped; back++) {
                seen[word(sequence - back)] &= ~(1L << (sequence - back));
            }
            highest = sequence;
        }
        seen[word(sequence)] |= 1L << sequence;
    }

    private static int word(long sequence) {
        return (int) (sequence & SIZE - 1) / Long.SIZE;
    }
}
