package dev.statewire.room.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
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
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Describes a room to its operator. */
record Inspector(Members members, RoomWorld world, Timers timers, Ticks ticks) {
    RoomReport report(RoomReport.Query query) {
        String filter = query.filter().toLowerCase(Locale.ROOT);
        DisplayNames names = new DisplayNames();
        List<Seat> matching = members.all().stream()
                .filter(seat -> filter.isEmpty()
                        || (seat.id() + "\n" + names.of(seat))
                                .toLowerCase(Locale.ROOT)
                                .contains(filter))
                .toList();
        Collection<Row> rows = world.store().rows();
        List<EntityReport> entities = rows.stream()
                .skip(query.entityOffset())
                .limit(query.entityLimit())
                .map(Inspector::entity)
                .toList();
        return new RoomReport(
                world.tick(),
                timers.tickRate(),
                ticks.recentNs() / 1e6,
                matching.size(),
                matching.stream()
                        .skip(query.offset())
                        .limit(query.limit())
                        .map(seat -> member(seat, names.of(seat)))
                        .toList(),
                rows.size(),
                entities,
                namesIn(entities, names),
                null);
    }

    private Map<String, String> namesIn(List<EntityReport> entities, DisplayNames names) {
        Map<String, String> byId = new HashMap<>();
        Deque<Object> unread = new ArrayDeque<>();
        entities.forEach(entity -> unread.addAll(entity.components().values()));
        while (!unread.isEmpty()) {
            Object value = unread.remove();
            if (value instanceof TextNode text) {
                members.find(text.textValue()).ifPresent(seat -> byId.put(seat.id(), names.of(seat)));
            } else if (value instanceof JsonNode container) {
                container.forEach(unread::add);
            }
        }
        return byId;
    }

    private static MemberReport member(Seat seat, String displayName) {
        Link link = seat.connection().link();
        LinkStats stats = link == null ? new LinkStats(Duration.ZERO, 0, 0, 0) : link.stats();
        Member<?, ?> member = seat.member();
        return new MemberReport(
                member.id(),
                member.name(),
                displayName,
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
