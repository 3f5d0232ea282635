package dev.statewire.internal;

import java.lang.System.Logger.Level;
import java.time.InstantSource;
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
    public synchronized void warn(Supplier<String> line) {
        long nowMs = clock.millis();
        if (nowMs >= loggedAtMs && nowMs < loggedAtMs + QUIET_MS) {
            leftOut++;
            return;
        }
        String more = leftOut > 0 ? " (" + leftOut + " earlier lines like this were left out)" : "";
        log.log(Level.WARNING, Text.escaped(line.get() + more));
        loggedAtMs = nowMs;
        leftOut = 0;
    }
}
