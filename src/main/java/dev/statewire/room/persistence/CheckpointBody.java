package dev.statewire.room.persistence;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import dev.statewire.internal.Json;
import dev.statewire.internal.Lazy;
import dev.statewire.room.connection.SavedSession;
import dev.statewire.room.runtime.Mailbox;
import dev.statewire.room.runtime.Members;
import dev.statewire.session.internal.FrameTable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The body of a checkpoint, which is stored as CBOR.
 *
 * @param room without its release, which the feed keeps
 * @param release the signature of that
 * @param sessions by their members' numbers; a member of a raw room has none
 * @param work what was offloaded, and had not come back
 */
public record CheckpointBody(
        long epoch,
        RoomImage room,
        @Nullable String release,
        boolean open,
        boolean pinned,
        List<Members.Rollback> setbacks,
        Map<Long, SavedSession> sessions,
        List<FrameTable.Frame> frames,
        List<Mailbox.Work> work) {
    private static final Supplier<ObjectMapper> CBOR =
            new Lazy<>(() -> Json.mapper(new CBORFactory(), 1000).registerModule(new Wtf8Module()));

    byte[] toBytes() {
        try {
            return CBOR.get().writeValueAsBytes(this);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(Json.problem(e), e);
        }
    }

    /** Takes the format from the checkpoint's envelope. */
    public static CheckpointBody read(int format, byte[] body) throws IOException {
        return format == 1
                ? CBOR.get().readValue(body, Format1.Room.class).migrate()
                : CBOR.get().readValue(body, CheckpointBody.class);
    }

    public int members() {
        return room.members().size();
    }
}
