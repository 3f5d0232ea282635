package dev.statewire.world;

import java.util.Collections;
import java.util.List;

/** Random draws that come out the same in Java and in JavaScript. */
@FunctionalInterface
public interface RandomStream {
    /** The next 64 bits, so it may be negative. All other draws are made from these. */
    long nextLong();

    /** From 0 to {@code bound - 1}, without bias. */
    default int nextInt(int bound) {
        if (bound < 1) {
            throw new IllegalArgumentException("a bound is at least 1, not " + bound);
        }
        long product;
        do {
            product = (nextLong() & 0xffff_ffffL) * bound;
        } while ((product & 0xffff_ffffL) < (1L << 32) % bound);
        return (int) (product >>> 32);
    }

    /** At least 0, and below 1. */
    default double nextDouble() {
        return (nextLong() >>> 11) * 0x1p-53;
    }

    /** Shuffles in place. */
    default void shuffle(List<?> list) {
        for (int i = list.size() - 1; i > 0; i--) {
            Collections.swap(list, i, nextInt(i + 1));
        }
    }
}
