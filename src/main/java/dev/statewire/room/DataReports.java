package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Text;
import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Trouble with what one endpoint's rooms store. Its rooms run the same code, so each kind is logged once. For any thread. */
final class DataReports {
    /** A report can quote a stored value, so there is no end to their kinds. */
    private static final int MAX_KINDS = 200;

    private final Set<String> reported = ConcurrentHashMap.newKeySet();
    private final Counters counters;

    DataReports(Counters counters) {
        this.counters = counters;
    }

    /** @param listener hears of it too */
    void report(Address room, String problem, @Nullable Consumer<String> listener) {
        if (reported.size() < MAX_KINDS && reported.add(problem)) {
            String line = Text.escaped("Room " + room + ": " + problem);
            counters.dataProblems.increment();
            RoomLog.LOG.log(Level.WARNING, line);
            if (listener != null) {
                listener.accept(line);
            }
        }
    }
}
