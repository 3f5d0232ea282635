package dev.statewire.room.runtime;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Text;
import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Trouble with what one endpoint's rooms store. Its rooms run the same code, so each kind is logged once. For any thread. */
final class DataReports {
    /** A report can quote a stored value, so there is no end to their kinds. */
    private static final int MAX_KINDS = 200;

    private final Set<String> reported = ConcurrentHashMap.newKeySet();
    private final LongAdder count;
    private final Consumer<String> listener;

    DataReports(LongAdder count, Consumer<String> listener) {
        this.count = count;
        this.listener = listener;
    }

    void report(Address room, String problem) {
        if (reported.size() < MAX_KINDS && reported.add(problem)) {
            String line = Text.escaped("Room " + room + ": " + problem);
            count.increment();
            RoomLog.LOG.log(Level.WARNING, line);
            listener.accept(line);
        }
    }
}
