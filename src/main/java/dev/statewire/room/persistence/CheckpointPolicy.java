package dev.statewire.room.persistence;

import dev.statewire.graph.Identities;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.internal.Budget;
import java.util.function.LongSupplier;

/** Says when a room's commits are to be folded into a checkpoint, so that neither the store nor a restore grows with its age. */
final class CheckpointPolicy {
    /** The commits may take this many times the checkpoint's size, so that checkpoints add only a little to their cost. */
    private static final int LOG_FACTOR = 4;

    private static final int MIN_LOG_BYTES = 128 << 10;

    /** How long any change stays in a commit. */
    private static final long MAX_LOG_AGE_NS = 60_000_000_000L;

    /** A small object, and its name. */
    private static final int NAMED_BYTES = 160;

    private final long intervalNs;
    private final Identities identities;
    private final Budget budget;
    private final LongSupplier liveBytes;
    private final RestoreSize restore;

    private long notBeforeNs;
    private long oldestChangeNs = Alarm.NEVER;
    private long logBytes;
    private long checkpointBytes;

    /** How many objects had been named when the last checkpoint was stored, and the heap that the room's data took. */
    private long named;

    private long savedLiveBytes;

    /** What has a name is held until the next, though the room may long have dropped it. */
    private long heldBytes;

    private boolean holdsTooMuch;

    /**
     * @param intervalNs the least time between two, unless memory is short
     * @param budget for the objects that only their names hold
     * @param liveBytes gives the heap that the room's data takes
     */
    CheckpointPolicy(
            long intervalNs, Identities identities, Budget budget, LongSupplier liveBytes, RestoreSize restore) {
        this.restore = restore;
        this.liveBytes = liveBytes;
        this.identities = identities;
        this.budget = budget;
        this.intervalNs = intervalNs;
    }

    /** A commit holds more than the passing of time. */
    void changed(long nowNs) {
        oldestChangeNs = Math.min(oldestChangeNs, nowNs);
    }

    void logged(int bytes, long loadBytes) {
        restore.logged(loadBytes, bytes);
        logBytes += bytes;
        long newNames = identities.mark() - named;
        long droppedBytes = named == 0 ? 0 : Math.max(0, savedLiveBytes - liveBytes.getAsLong());
        hold(droppedBytes + (newNames == 0 ? 0 : newNames * NAMED_BYTES + logBytes));
        holdsTooMuch = !budget.allows(heldBytes);
    }

    private void hold(long bytes) {
        budget.add(bytes - heldBytes);
        heldBytes = bytes;
    }

    void captured(long nowNs) {
        restore.captured();
        notBeforeNs = nowNs + intervalNs;
        savedLiveBytes = liveBytes.getAsLong();
        oldestChangeNs = Alarm.NEVER;
        logBytes = 0;
        holdsTooMuch = false;
    }

    void saved(int bytes, long loadBytes) {
        restore.saved(loadBytes, bytes);
        checkpointBytes = bytes;
        named = identities.mark();
        hold(0);
        holdsTooMuch = false;
    }

    long dueNs() {
        if (holdsTooMuch || restore.needsCheckpoint()) {
            return notBeforeNs - intervalNs;
        } else if (logBytes > Math.max(MIN_LOG_BYTES, LOG_FACTOR * checkpointBytes)) {
            return notBeforeNs;
        }
        return oldestChangeNs == Alarm.NEVER ? Alarm.NEVER : Math.max(notBeforeNs, oldestChangeNs + MAX_LOG_AGE_NS);
    }
}
