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
 * @param names the display names of the members whose ids these entities hold, by those ids
 * @param commits null if the room is not saved, and in the report of a {@link RoomHandle}
 */
@Internal
public record RoomReport(
        long tick,
        int tickRate,
        double tickMs,
        int totalMembers,
        List<MemberReport> members,
        int totalEntities,
        List<EntityReport> entities,
        Map<String, String> names,
        @Nullable CommitReport commits) {

    public RoomReport with(@Nullable CommitReport timed) {
        return new RoomReport(tick, tickRate, tickMs, totalMembers, members, totalEntities, entities, names, timed);
    }

    /** Which page. {@code filter} is part of a member's id or display name. */
    @Internal
    public record Query(String filter, int offset, int limit, int entityOffset, int entityLimit) {}

    /**
     * One member. {@code transport} is null, and the link's figures are 0, while it is away.
     *
     * @param displayName the name in its token; or else one in its connect message; or else its identity, in short
     */
    @Internal
    public record MemberReport(
            String id,
            String name,
            String displayName,
            @Nullable String transport,
            long link,
            boolean connected,
            long bufferedBytes,
            double roundTripMs,
            double loss,
            double sentBytesPerSecond,
            double receivedBytesPerSecond,
            long lateInputs) {}

    /**
     * The commits since the room began to run on this server.
     *
     * @param recentMs a moving average
     * @param waitingMs for how long the one that is under way has been; 0 if none is
     */
    @Internal
    public record CommitReport(long count, double recentMs, double slowestMs, double waitingMs) {}

    /** One entity, with its components by name. */
    @Internal
    public record EntityReport(long id, Map<String, Object> components) {}
}
