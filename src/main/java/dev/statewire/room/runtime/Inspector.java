package dev.statewire.room.runtime;

import dev.statewire.internal.Json;
import dev.statewire.room.Member;
import dev.statewire.room.RoomReport;
import dev.statewire.room.RoomReport.EntityReport;
import dev.statewire.room.RoomReport.MemberReport;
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

/** Describes a room to its operator. */
record Inspector(Members members, RoomWorld world, Timers timers, Ticks ticks) {
    RoomReport report(RoomReport.Query query) {
        String filter = query.filter().toLowerCase(Locale.ROOT);
        List<Seat> matching = members.all().stream()
                .filter(seat -> filter.isEmpty()
                        || (seat.id() + "\n" + seat.profile().name())
                                .toLowerCase(Locale.ROOT)
                                .contains(filter))
                .toList();
        Collection<Row> rows = world.store().rows();
        return new RoomReport(
                world.tick(),
                timers.tickRate(),
                ticks.recentNs() / 1e6,
                matching.size(),
                matching.stream()
                        .skip(query.offset())
                        .limit(query.limit())
                        .map(Inspector::member)
                        .toList(),
                rows.size(),
                rows.stream()
                        .skip(query.entityOffset())
                        .limit(query.entityLimit())
                        .map(Inspector::entity)
                        .toList());
    }

    private static MemberReport member(Seat seat) {
        Link link = seat.connection().link();
        LinkStats stats = link == null ? new LinkStats(Duration.ZERO, 0, 0, 0) : link.stats();
        Member<?, ?> member = seat.member();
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
