package dev.statewire.room.placement;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.runtime.RoomLog;
import java.lang.System.Logger.Level;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;

/** Logs why the store could not give a room. Clients keep asking, so the failures between two lines are counted. For any thread. */
final class LookupLog {
    private static final long QUIET_MS = 10_000;

    private final InstantSource clock;
    private long loggedAtMs = -QUIET_MS;
    private long leftOut;

    LookupLog(InstantSource clock) {
        this.clock = clock;
    }

    /** Gives the same outcome. A refusal is no failure of the store. */
    <T> CompletableFuture<T> watch(String wanted, CompletableFuture<T> lookup) {
        return lookup.whenComplete((found, failure) -> {
            if (failure != null && Causes.find(failure, Denied.class).isEmpty()) {
                failed(wanted, failure);
            }
        });
    }

    private synchronized void failed(String wanted, Throwable failure) {
        long nowMs = clock.millis();
        if (nowMs >= loggedAtMs && nowMs < loggedAtMs + QUIET_MS) {
            leftOut++;
            return;
        }
        String more = leftOut > 0 ? " (" + leftOut + " earlier failures were left out)" : "";
        RoomLog.LOG.log(
                Level.WARNING,
                Text.escaped("The store cannot give " + wanted + ": " + Causes.describe(failure) + more));
        loggedAtMs = nowMs;
        leftOut = 0;
    }
}
