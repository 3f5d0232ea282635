package dev.statewire.room.persistence;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link dev.statewire.room.Recording} as it is stored, in JSON.
 *
 * @param start a {@link RoomImage}, or what format 1 had for it
 */
public record RecordingFile(int format, String room, JsonNode start, List<Entry> inputs, String stateHash) {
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

    public static RecordingFile read(byte[] bytes) throws IOException {
        RecordingFile stored;
        try {
            stored = Json.mapper().readValue(Text.decodeExactly(bytes), RecordingFile.class);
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
        return stored;
    }
}
