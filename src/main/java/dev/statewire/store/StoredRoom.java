package dev.statewire.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A room as a store gives it: its checkpoint's bytes, and then those of its commits.
 *
 * @param commits the bodies of those that the checkpoint does not hold, in order
 */
public record StoredRoom(Checkpoint checkpoint, List<byte[]> commits) {
    /** A store asks before it reads so many bytes of one room, of which it makes a few copies. */
    public static void requireReadable(long bytes) throws IOException {
        if (bytes > Runtime.getRuntime().maxMemory() / 5) {
            throw new IOException("it stays stored, since its " + bytes + " bytes need a heap of five times that");
        }
    }

    /** A failure says what is wrong with it. */
    public static StoredRoom read(byte[] stored) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(stored);
        StoredRoom room = new StoredRoom(Checkpoint.read(bytes), new ArrayList<>());
        while (bytes.hasRemaining()) {
            Commit commit = Commit.read(bytes);
            if (commit.number() > room.number() + 1) {
                throw new IOException("it lacks commit " + (room.number() + 1));
            } else if (commit.number() > room.number()) {
                room.commits.add(commit.body());
            }
        }
        return room;
    }

    /** Of its last commit. */
    public long number() {
        return checkpoint.number() + commits.size();
    }

    /** Whether its server went on after the last that it stored, or may have. */
    public boolean crashed() {
        return !checkpoint.last();
    }

    /** The epoch of the run that goes on from it, under a lease with this fence. */
    public long nextEpoch(long fence) {
        return crashed() ? Math.max(checkpoint.epoch() + 1, fence) : checkpoint.epoch();
    }
}
