package dev.statewire.room.persistence;

import dev.statewire.room.quota.Ledger;
import dev.statewire.room.quota.RoomMemory;

/**
 * The heap that it would take to load a room as it is stored now: its checkpoint, and its commits with all that they have
 * replaced. That can be many times what the room takes as it runs, so its ledger is told. Used on the room's thread.
 */
final class RestoreSize {
    /** Small records take the most to load, for their size. */
    private static final int MAX_BYTES_PER_LIVE_BYTE = 10;

    private final Ledger ledger;
    private long checkpointBytes;
    private long commitBytes;

    /** The part of those that the checkpoint under way replaces. */
    private long capturedBytes;

    /** Commits only patch the state section, and a restore reads the result beside the checkpoint's. */
    private long sectionBytes;

    /** What the room's data took as it ran, at the checkpoint that is stored and at the last that was captured. */
    private long savedDataBytes;

    private long capturedDataBytes;

    RestoreSize(Ledger ledger) {
        this.ledger = ledger;
    }

    void logged(CommitWriter.Capture commit, int storedBytes) {
        commitBytes += commit.loadBytes().getAsLong() + (long) RoomMemory.COPIES * storedBytes;
        sectionBytes = commit.sectionLoadBytes();
        tellLedger();
    }

    void captured() {
        capturedBytes = commitBytes;
        capturedDataBytes = ledger.dataBytes();
    }

    void saved(CheckpointWriter.Capture checkpoint, int storedBytes) {
        checkpointBytes = checkpoint.loadBytes().getAsLong() + (long) RoomMemory.COPIES * storedBytes;
        commitBytes -= capturedBytes;
        capturedBytes = 0;
        savedDataBytes = capturedDataBytes;
        tellLedger();
    }

    /** Of the commits, only what a checkpoint could not take away. */
    private void tellLedger() {
        long grownBytes = Math.max(0, ledger.dataBytes() - savedDataBytes);
        ledger.setLoadBytes(
                checkpointBytes + sectionBytes + Math.min(commitBytes, MAX_BYTES_PER_LIVE_BYTE * grownBytes));
    }

    /** Whether it is near its limit, and a checkpoint may take much of it away. */
    boolean wantsCheckpoint() {
        long most = ledger.memory().limit();
        return checkpointBytes + commitBytes + sectionBytes >= most / 4 * 3
                && (commitBytes - capturedBytes >= most / 8 || ledger.dataBytes() < capturedDataBytes / 16 * 15);
    }
}
