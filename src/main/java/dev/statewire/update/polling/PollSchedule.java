package dev.statewire.update.polling;

import dev.statewire.update.Outcome;
import java.time.Duration;
import java.util.random.RandomGenerator;

/** The pause after each poll: one interval, doubled by each failure in a row, and jittered. */
final class PollSchedule {
    static final int MAX_INTERVALS = 16;

    /** Spreads a fleet that was started at one moment. */
    private static final double JITTER = 0.1;

    private final Duration interval;
    private final RandomGenerator random;
    private int intervals = 1;

    PollSchedule(Duration interval, RandomGenerator random) {
        this.interval = interval;
        this.random = random;
    }

    Duration pauseAfter(Outcome outcome) {
        intervals = outcome instanceof Outcome.Failed ? Math.min(2 * intervals, MAX_INTERVALS) : 1;
        double longest = intervals == MAX_INTERVALS ? 1 : 1 + JITTER;
        return Duration.ofMillis(Math.round(interval.toMillis() * intervals * random.nextDouble(1 - JITTER, longest)));
    }
}
