package dev.statewire.room;

import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import dev.statewire.room.persistence.RecordingFile;
import dev.statewire.room.persistence.Replay;
import java.io.IOException;

/** A room's state at one moment, and every input since. Replayed through the same code, it ends in the same state. */
public final class Recording {
    private final RecordingFile stored;

    @Internal
    public Recording(RecordingFile stored) {
        this.stored = stored;
    }

    /** Reads what {@link #toBytes} wrote. It names classes, as a checkpoint does, so never replay one from a client. */
    public static Recording read(byte[] bytes) throws IOException {
        return new Recording(RecordingFile.read(bytes));
    }

    /** Versioned JSON. It holds secrets and members' messages. */
    public byte[] toBytes() {
        return Json.bytes(stored);
    }

    /** The hash of the room's world, declared state and timers when the recording ended. */
    public String stateHash() {
        return stored.stateHash();
    }

    /**
     * Runs the inputs through a fresh room of this type, on this thread, and gives its state hash at the end. Nothing is
     * sent, and no offloaded work runs.
     *
     * @throws IOException if the recording does not fit this type
     */
    public String replay(RoomType<?, ?> type) throws IOException {
        return new Replay(type, stored.room()).run(stored);
    }
}
