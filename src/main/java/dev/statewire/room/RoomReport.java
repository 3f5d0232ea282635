package dev.statewire.room;

import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Row;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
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

    static RoomReport of(RoomHost<?, ?> host, Query query) {
        String filter = query.filter().toLowerCase(Locale.ROOT);
        List<? extends Seat<?, ?>> matching = host.seats.all().stream()
                .filter(seat -> filter.isEmpty()
                        || (seat.member.id() + "\n" + seat.member.name())
                                .toLowerCase(Locale.ROOT)
                                .contains(filter))
                .toList();
        Collection<Row> rows = host.world.store.rows();
        return new RoomReport(
                host.world.store.tick,
                host.timers.tickRate(),
                host.handlers.recentTickNs / 1e6,
                matching.size(),
                matching.stream()
                        .skip(query.offset())
                        .limit(query.limit())
                        .map(RoomReport::member)
                        .toList(),
                rows.size(),
                rows.stream()
                        .skip(query.entityOffset())
                        .limit(query.entityLimit())
                        .map(RoomReport::entity)
                        .toList());
    }

    private static MemberReport member(Seat<?, ?> seat) {
        Link link = seat.link;
        LinkStats stats = link == null ? new LinkStats(Duration.ZERO, 0, 0, 0) : link.stats();
        Member<?, ?> member = seat.member;
        return new MemberReport(
                member.id(),
                member.name(),
                link == null ? null : link.transport(),
                link == null ? 0 : link.id(),
                link != null,
                member.bufferedBytes(),
                stats.roundTrip().toNanos() / 1e6,
                stats.loss(),
                stats.sentBytesPerSecond(),
                stats.receivedBytesPerSecond(),
                member.lateInputs());
    }

    private static EntityReport entity(Row row) {
        Map<String, Object> components = new LinkedHashMap<>();
        for (Cell cell : row.cells()) {
            if (cell != null && !Worlds.isPrivate(cell.value())) {
                components.put(cell.value().getClass().getSimpleName(), shown(cell.value()));
            }
        }
        return new EntityReport(row.id(), components);
    }

    /** A component that stays on the server need not suit JSON. */
    private static Object shown(Object component) {
        try {
            return Json.mapper().valueToTree(component);
        } catch (IllegalArgumentException | StackOverflowError e) {
            return "(cannot be shown as JSON)";
        }
    }
}
