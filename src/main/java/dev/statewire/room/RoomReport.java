package dev.statewire.room;

import dev.statewire.internal.Internal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A page of one room, for its operator. It shows what is hidden from members too, but no secret stream's seed.
 *
 * @param tickMs the time that a recent tick took
 * @param totalMembers of those that match the query
 */
@Internal
public record RoomReport(
        long tick,
        int tickRate,
        double tickMs,
        int totalMembers,
        List<MemberReport> members,
        int totalEntities,
        List<EntityReport> entities) {

    /** Which page. {@code filter} is part of a member's id or name. */
    @Internal
    public record Query(String filter, int offset, int limit, int entityOffset, int entityLimit) {}

    /** One member. {@code transport} is null, and the link's figures are 0, while it is away. */
    @Internal
    public record MemberReport(
            String id,
            String name,
            @Nullable String transport,
            long link,
            boolean connected,
            long bufferedBytes,
            double roundTripMs,
            double loss,
            double sentBytesPerSecond,
            double receivedBytesPerSecond,
            long lateInputs) {}

    /** One entity, with its components by name. */
    @Internal
    public record EntityReport(long id, Map<String, Object> components) {}
}
