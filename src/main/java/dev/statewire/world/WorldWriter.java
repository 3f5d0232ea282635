package dev.statewire.world;

import dev.statewire.graph.GraphWriter;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.SavedWorld;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes a world for a checkpoint. What the world and its snapshots share in memory is written once. */
final class WorldWriter {
    private static final int USUAL_OBJECTS_A_ROW = 2;

    private final SavedWorld.Builder saved = new SavedWorld.Builder();
    private final GraphWriter graph;

    /** The row that is being written, up to {@link #length}. */
    private long[] words = new long[8];

    private int length;

    private WorldWriter(GraphWriter graph) {
        this.graph = graph;
    }

    /** @param versions the snapshots from the oldest, and last the world as it is */
    static SavedWorld write(Deque<Snapshot> versions, Secret root, @Nullable Integer keep, GraphWriter graph) {
        WorldWriter writer = new WorldWriter(graph);
        List<Row> later = List.of();
        graph.expect(USUAL_OBJECTS_A_ROW * versions.getLast().rows.size());
        for (Snapshot version : (Iterable<Snapshot>) versions::descendingIterator) {
            writer.add(version, later);
            later = version.rows;
        }
        return writer.saved.build(root.seed(), root.draws(), keep);
    }

    /** Both lists of rows are in the order of their ids. */
    private void add(Snapshot version, List<Row> later) {
        List<long[]> changed = new ArrayList<>();
        List<Long> gone = new ArrayList<>();
        int at = 0;
        for (Row row : version.rows) {
            while (at < later.size() && later.get(at).id() < row.id()) {
                gone.add(later.get(at++).id());
            }
            Row then = at < later.size() && later.get(at).id() == row.id() ? later.get(at++) : null;
            if (!row.equals(then)) {
                changed.add(write(row));
            }
        }
        later.subList(at, later.size()).forEach(row -> gone.add(row.id()));
        saved.add(new SavedWorld.Version(version.label(), version.tick(), version.nextId, version.seed, gone, changed));
    }

    private long[] write(Row row) {
        length = 0;
        words[length++] = row.id();
        words[length++] = saved.audience(row.audience());
        UnknownComponents unknown = null;
        for (Cell cell : row.cells()) {
            if (cell != null && cell.value() instanceof UnknownComponents kept) {
                unknown = kept;
            } else if (cell != null) {
                write(nameOf(cell), cell.audience(), cell.value());
            }
        }
        if (unknown != null) {
            write(unknown, row);
        }
        return Arrays.copyOf(words, length);
    }

    /** Those that the row has not been given anew. */
    private void write(UnknownComponents unknown, Row row) {
        Map<String, UnknownComponents.Stored> kept = new TreeMap<>(unknown.byName());
        for (Cell cell : row.cells()) {
            if (cell != null && !(cell.value() instanceof UnknownComponents)) {
                kept.remove(nameOf(cell));
            }
        }
        kept.forEach((name, stored) -> write(name, stored.audience(), stored.root()));
    }

    private void write(String type, Audience audience, @Nullable Object value) {
        if (length + 3 > words.length) {
            words = Arrays.copyOf(words, 2 * words.length);
        }
        words[length++] = saved.type(type);
        words[length++] = saved.audience(audience);
        words[length++] = graph.add(value, type);
    }

    private static String nameOf(Cell cell) {
        return cell.value().getClass().getSimpleName();
    }
}
