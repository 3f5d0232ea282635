package dev.statewire.room;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A room's state at one moment, and every input since. Replayed through the same code, it ends in the same state. */
public final class Recording {
    static final int FORMAT = 2;

    /**
     * One input.
     *
     * @param member its member's number; 0 if it has none
     * @param request the id of the request that a message is; 0 if it is none
     * @param graph the application's objects that came with it
     */
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    record Entry(
            long atNs,
            String kind,
            long member,
            long request,
            @Nullable String text,
            @Nullable JsonNode data,
            byte @Nullable [] graph) {}

    /** @param start a {@link RoomState}, or what format 1 had for it */
    record Stored(int format, String room, JsonNode start, List<Entry> inputs, String stateHash) {}

    private final Stored stored;

    Recording(Stored stored) {
        this.stored = stored;
    }

    /** Reads what {@link #toBytes} wrote. It names classes, as a checkpoint does, so never replay one from a client. */
    public static Recording read(byte[] bytes) throws IOException {
        Stored stored;
        try {
            stored = Json.mapper().readValue(Text.decodeExactly(bytes), Stored.class);
        } catch (JsonProcessingException e) {
            throw new IOException("the recording is damaged: " + Json.problem(e), e);
        }
        if (stored == null
                || stored.format() < 1
                || stored.format() > FORMAT
                || stored.start() == null
                || !stored.start().isObject()
                || stored.inputs() == null) {
            throw new IOException("this is not a recording of format 1 to " + FORMAT);
        }
        return new Recording(stored);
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
        return new Replay<>(type, stored.room()).run(stored);
    }
}
