package dev.statewire.bench;

import java.time.Duration;
import java.util.Arrays;

/** How many operations ended in a second, and how long they took. */
record Timing(double perSecond, double p50Ms, double p99Ms) {
    /** Sorts the array. */
    static Timing of(long[] latenciesNs, Duration time) {
        Arrays.sort(latenciesNs);
        return new Timing(
                latenciesNs.length * 1e9 / time.toNanos(),
                percentileMs(latenciesNs, 0.5),
                percentileMs(latenciesNs, 0.99));
    }

    private static double percentileMs(long[] sortedNs, double fraction) {
        return sortedNs[(int) Math.ceil(sortedNs.length * fraction) - 1] / 1e6;
    }
}
