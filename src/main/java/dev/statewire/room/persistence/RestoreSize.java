package dev.statewire.room.persistence;

import dev.statewire.graph.LoadSize;

/**
 * The heap that it would take to load a room as it is stored now: its checkpoint, and its commits with all that they have
 * replaced. The ledger bounds the first; this says when the others must go. Used on the room's thread.
 */
final class RestoreSize {
    private final long limit;
    private long checkpointBytes;

    /** Since the last checkpoint was captured. */
    private long commitBytes;

    RestoreSize(long limit) {
        this.limit = limit;
    }

    void logged(long graphLoadBytes, int storedBytes) {
        commitBytes += graphLoadBytes + LoadSize.ofStored(storedBytes);
    }

    void captured() {
        commitBytes = 0;
    }

    void saved(long graphLoadBytes, int storedBytes) {
        checkpointBytes = graphLoadBytes + LoadSize.ofStored(storedBytes);
    }

    boolean needsCheckpoint() {
        return commitBytes >= Math.max(limit / 8, limit / 4 * 3 - checkpointBytes);
    }
}
