package dev.statewire.room.runtime;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.Text;
import dev.statewire.transport.Loop;
import java.lang.System.Logger.Level;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** One room's log. A member can make a handler fail at will, so past a few lines a second the rest are counted. */
public final class RoomLog {
    public static final System.Logger LOG = System.getLogger("dev.statewire.room");

    private static final int LINES_PER_SECOND = 5;
    private static final long SECOND_NS = 1_000_000_000;

    /** What all rooms of an endpoint share, since one client can do the same in any number of them. */
    public record Throttles(LogThrottle clientFaults, LogThrottle warnings, LogThrottle errors, LogThrottle blocked) {
        private static final int BURST = 20;

        Throttles(InstantSource clock) {
            this(
                    new LogThrottle(LOG, clock),
                    new LogThrottle(LOG, clock, BURST),
                    new LogThrottle(LOG, clock, BURST),
                    new LogThrottle(LOG, clock, BURST));
        }
    }

    private final Address room;
    private final Loop loop;
    private final Throttles endpoint;
    private long windowStartNs;
    private long lines;

    RoomLog(Address room, Loop loop, Throttles endpoint) {
        this.endpoint = endpoint;
        this.room = room;
        this.loop = loop;
        this.windowStartNs = loop.nowNs();
    }

    /** For a room that no longer runs here, and so has no log of its own. */
    public static void warn(Address room, String what, Throwable failure) {
        LOG.log(Level.WARNING, Text.escaped("Room " + room + " " + what + ": " + Causes.describe(failure)));
    }

    public void warn(String what) {
        log(Level.WARNING, what, null);
    }

    public void warnOfClient(String what) {
        endpoint.clientFaults().warn(() -> "Room " + room + ": " + what);
    }

    public void error(String what, Throwable failure) {
        log(Level.ERROR, what, failure);
    }

    private void log(Level level, String what, @Nullable Throwable failure) {
        long skipped = 0;
        if (loop.nowNs() - windowStartNs >= SECOND_NS) {
            skipped = lines - LINES_PER_SECOND;
            windowStartNs = loop.nowNs();
            lines = 0;
        }
        if (lines++ < LINES_PER_SECOND) {
            String more = skipped > 0 ? " (" + skipped + " earlier lines were left out)" : "";
            (failure == null ? endpoint.warnings() : endpoint.errors())
                    .admit()
                    .ifPresent(elsewhere ->
                            LOG.log(level, "Room " + Text.escaped(room + ": " + what) + more + elsewhere, failure));
        }
    }
}
