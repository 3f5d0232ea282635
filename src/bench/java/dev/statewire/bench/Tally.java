package dev.statewire.bench;

import java.util.BitSet;
import java.util.Map;

/** Counts what happened to numbered messages, as {@code Tally} in {@code lib/tally.js} does. */
final class Tally {
    private final BitSet seen = new BitSet();
    private int duplicated;
    private int reordered;

    synchronized void add(int number) {
        if (seen.get(number)) {
            duplicated++;
        } else if (number < seen.length() - 1) {
            reordered++;
        }
        seen.set(number);
    }

    synchronized Map<String, Integer> summary(int sent) {
        return Map.of("lost", sent - seen.cardinality(), "duplicated", duplicated, "reordered", reordered);
    }
}
