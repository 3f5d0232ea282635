package dev.statewire.room.placement;

import dev.statewire.internal.Text;
import dev.statewire.room.runtime.RoomLog;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Whether a server's store takes its rooms' writes. It logs once when that ends, and once when it is back. For any thread. */
public final class StoreHealth {
    private final Set<Object> stuck = ConcurrentHashMap.newKeySet();

    /** Null while no room is stuck. */
    private volatile @Nullable String problem;

    synchronized void failed(Object writer, String why) {
        stuck.add(writer);
        if (problem == null) {
            RoomLog.LOG.log(
                    Level.ERROR,
                    Text.escaped("The store cannot write: " + why + ". Answers and messages wait until it can"));
        }
        problem = why;
    }

    /** @param wrote false if the room has only given up */
    synchronized void settled(Object writer, boolean wrote) {
        if (stuck.remove(writer) && stuck.isEmpty()) {
            problem = null;
            if (wrote) {
                RoomLog.LOG.log(Level.INFO, "The store writes again");
            }
        }
    }

    public Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    /** The writes that have failed or had no answer, and are still wanted. */
    public int stuckWrites() {
        return stuck.size();
    }
}
