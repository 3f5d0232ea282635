package dev.statewire.room;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import dev.statewire.internal.Json;
import dev.statewire.internal.Lazy;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.session.internal.SessionState;
import dev.statewire.store.Checkpoint;
import java.io.IOException;
import java.util.HashMap;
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
record SavedRoom(
        long epoch,
        RoomState room,
        @Nullable String release,
        boolean open,
        boolean pinned,
        List<Setback> setbacks,
        Map<Long, SavedSession> sessions,
        List<FrameTable.Frame> frames,
        List<Mailbox.Work> work) {
    private static final Supplier<ObjectMapper> CBOR =
            new Lazy<>(() -> Json.mapper(new CBORFactory(), 1000).registerModule(new AnyText()));

    /** The room went back to this tick, when it had had so many joins, and so left the epochs before {@code to}. */
    record Setback(long from, long to, long tick, long joins) {}

    /** For a client that last saw an epoch before this one: the last message on each channel that still counts. */
    record Rewind(long epoch, long tick, Map<Integer, Long> numbers) {
        Map<Integer, Long> limit(Map<Integer, Long> received) {
            Map<Integer, Long> counted = new HashMap<>(received);
            counted.replaceAll((channel, number) -> Math.min(number, numbers.getOrDefault(channel, 0L)));
            return counted;
        }
    }

    record SavedSession(SessionSeat.Keys keys, SessionState state, List<Rewind> rewinds) {}

    byte[] toBytes() {
        try {
            return CBOR.get().writeValueAsBytes(this);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(Json.problem(e), e);
        }
    }

    static SavedRoom read(Checkpoint checkpoint) throws IOException {
        return checkpoint.format() == 1
                ? CBOR.get().readValue(checkpoint.body(), Format1.Room.class).migrate()
                : CBOR.get().readValue(checkpoint.body(), SavedRoom.class);
    }
}
