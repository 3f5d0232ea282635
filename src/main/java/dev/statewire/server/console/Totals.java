package dev.statewire.server.console;

import dev.statewire.room.Counters;
import org.jspecify.annotations.Nullable;

/** An endpoint's counters at one moment; or their sum over endpoints, or their growth between two moments. */
record Totals(
        long messagesIn,
        long messagesOut,
        long bytesIn,
        long bytesOut,
        long ticks,
        long tickNs,
        long commits,
        long commitNs,
        long failedWrites) {
    static final Totals ZERO = new Totals(0, 0, 0, 0, 0, 0, 0, 0, 0);

    static Totals of(Counters counters) {
        return new Totals(
                counters.messagesIn(),
                counters.messagesOut(),
                counters.bytesIn(),
                counters.bytesOut(),
                counters.ticks(),
                counters.tickTime().toNanos(),
                counters.commits(),
                counters.commitTime().toNanos(),
                counters.failedCheckpoints());
    }

    Totals plus(Totals other) {
        return add(other, 1);
    }

    Totals since(Totals earlier) {
        return add(earlier, -1);
    }

    private Totals add(Totals other, int sign) {
        return new Totals(
                messagesIn + sign * other.messagesIn,
                messagesOut + sign * other.messagesOut,
                bytesIn + sign * other.bytesIn,
                bytesOut + sign * other.bytesOut,
                ticks + sign * other.ticks,
                tickNs + sign * other.tickNs,
                commits + sign * other.commits,
                commitNs + sign * other.commitNs,
                failedWrites + sign * other.failedWrites);
    }

    /** The mean; null if there was no tick. */
    @Nullable
    Double tickMs() {
        return ticks == 0 ? null : tickNs / 1e6 / ticks;
    }

    /** The mean; null if there was no commit. */
    @Nullable
    Double commitMs() {
        return commits == 0 ? null : commitNs / 1e6 / commits;
    }
}
