package dev.statewire.internal;

import java.lang.System.Logger.Level;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Supplier;

/** A warning that clients can cause at will. One line goes out in ten seconds, and counts those left out. For any thread. */
public final class LogThrottle {
    private static final long QUIET_MS = 10_000;

    private final System.Logger log;
    private final InstantSource clock;
    private long loggedAtMs = -QUIET_MS;
    private long leftOut;

    public LogThrottle(System.Logger log, InstantSource clock) {
        this.log = log;
        this.clock = clock;
    }

    /** The line is escaped here. */
    public void warn(Supplier<String> line) {
        admit().ifPresent(more -> log.log(Level.WARNING, Text.escaped(line.get() + more)));
    }

    /** For a line that another log writes: empty if it is to be left out, and otherwise what to add to it. */
    public synchronized Optional<String> admit() {
        long nowMs = clock.millis();
        if (nowMs >= loggedAtMs && nowMs < loggedAtMs + QUIET_MS) {
            leftOut++;
            return Optional.empty();
        }
        String more = leftOut > 0 ? " (" + leftOut + " earlier lines like this were left out)" : "";
        loggedAtMs = nowMs;
        leftOut = 0;
        return Optional.of(more);
    }
}
