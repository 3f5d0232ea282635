package dev.statewire.internal;

import java.lang.System.Logger.Level;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Supplier;

/** A warning that clients can cause at will. One line, or a few, go out in ten seconds, and count those left out. For any thread. */
public final class LogThrottle {
    private static final long QUIET_MS = 10_000;

    private final System.Logger log;
    private final InstantSource clock;
    private final int burst;
    private long sinceMs = -QUIET_MS;
    private int logged;
    private long leftOut;

    public LogThrottle(System.Logger log, InstantSource clock) {
        this(log, clock, 1);
    }

    /** @param burst the most lines in ten seconds */
    public LogThrottle(System.Logger log, InstantSource clock, int burst) {
        this.log = log;
        this.clock = clock;
        this.burst = burst;
    }

    /** The line is escaped here. */
    public void warn(Supplier<String> line) {
        admit().ifPresent(more -> log.log(Level.WARNING, Text.escaped(line.get() + more)));
    }

    /** For a line that another log writes: empty if it is to be left out, and otherwise what to add to it. */
    public synchronized Optional<String> admit() {
        long nowMs = clock.millis();
        if (nowMs < sinceMs || nowMs >= sinceMs + QUIET_MS) {
            sinceMs = nowMs;
            logged = 0;
        } else if (logged >= burst) {
            leftOut++;
            return Optional.empty();
        }
        String more = leftOut > 0 ? " (" + leftOut + " earlier lines like this were left out)" : "";
        logged++;
        leftOut = 0;
        return Optional.of(more);
    }
}
