package dev.statewire.world;

import dev.statewire.graph.GraphWriter;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.SavedWorld;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Writes a world for a checkpoint. What the world and its snapshots share in memory is written once. */
final class WorldWriter {
    /** One component of one row. */
    record Part(String type, Audience audience, @Nullable Object value) {}

    /** One row. */
    record Whole(long id, Audience audience, List<Part> parts) {}

    private final SavedWorld.Builder saved = new SavedWorld.Builder();
    private final GraphWriter graph;
    private Map<Long, ?> previous = Map.of();

    WorldWriter(GraphWriter graph) {
        this.graph = graph;
    }

    /** First the world as it is, and then each snapshot from the latest. */
    void add(Snapshot snapshot) {
        add(snapshot, snapshot.rows, Row::id, WorldWriter::whole);
    }

    /** The same for rows of any form, which are unchanged where they are equal. */
    <R> void add(Snapshot head, List<R> rows, ToLongFunction<R> idOf, Function<R, Whole> open) {
        Map<Long, R> present = new HashMap<>(2 * rows.size());
        List<long[]> changed = new ArrayList<>();
        for (R row : rows) {
            long id = idOf.applyAsLong(row);
            present.put(id, row);
            if (!row.equals(previous.get(id))) {
                changed.add(write(open.apply(row)));
            }
        }
        List<Long> gone = previous.keySet().stream()
                .filter(id -> !present.containsKey(id))
                .sorted()
                .toList();
        saved.add(new SavedWorld.Version(head.label(), head.tick(), head.nextId, head.seed, gone, changed));
        previous = present;
    }

    private static Whole whole(Row row) {
        List<Part> parts = new ArrayList<>();
        Map<String, UnknownComponents.Stored> unknown = Map.of();
        for (Cell cell : row.cells()) {
            if (cell != null && cell.value() instanceof UnknownComponents kept) {
                unknown = new TreeMap<>(kept.byName());
            } else if (cell != null) {
                parts.add(new Part(cell.value().getClass().getSimpleName(), cell.audience(), cell.value()));
            }
        }
        unknown.forEach((name, stored) -> {
            if (parts.stream().noneMatch(newer -> newer.type().equals(name))) {
                parts.add(new Part(name, stored.audience(), stored.root()));
            }
        });
        return new Whole(row.id(), row.audience(), parts);
    }

    private long[] write(Whole row) {
        long[] words = new long[2 + 3 * row.parts().size()];
        int at = 0;
        words[at++] = row.id();
        words[at++] = saved.audience(row.audience());
        for (Part part : row.parts()) {
            words[at++] = saved.type(part.type());
            words[at++] = saved.audience(part.audience());
            words[at++] = graph.add(part.value(), part.type());
        }
        return words;
    }

    SavedWorld finish(Secret root, @Nullable Integer keep) {
        return saved.build(root.seed(), root.draws(), keep);
    }
}
