package dev.statewire.world;

import dev.statewire.graph.GraphWriter;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.SavedWorld;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes a world for a checkpoint, or a part of it for a commit. What the world and its snapshots share in memory is written once. */
final class WorldWriter {
    private static final int USUAL_OBJECTS_A_ROW = 2;

    private final SavedWorld.Builder saved = new SavedWorld.Builder();
    private final GraphWriter graph;

    /** The row that is being written, up to {@link #length}. */
    private long[] words = new long[8];

    private int length;

    WorldWriter(GraphWriter graph) {
        this.graph = graph;
    }

    /** @param history oldest first */
    static SavedWorld write(
            Snapshot now, List<Snapshot> history, Secret root, @Nullable Integer keep, GraphWriter graph) {
        WorldWriter writer = new WorldWriter(graph);
        graph.expect(USUAL_OBJECTS_A_ROW * now.rows.size());
        writer.add(now, now.rows, List.of());
        return writer.finish(now, history, root, keep);
    }

    /** Adds the snapshots after the world itself. */
    SavedWorld finish(Snapshot now, List<Snapshot> history, Secret root, @Nullable Integer keep) {
        List<Row> later = now.rows;
        for (int i = history.size() - 1; i >= 0; i--) {
            add(history.get(i), later);
            later = history.get(i).rows;
        }
        return saved.build(root.seed(), root.draws(), keep);
    }

    /** Both lists of rows are in the order of their ids. */
    private void add(Snapshot version, List<Row> later) {
        List<Row> changed = new ArrayList<>();
        List<Long> gone = new ArrayList<>();
        int at = 0;
        for (Row row : version.rows) {
            while (at < later.size() && later.get(at).id() < row.id()) {
                gone.add(later.get(at++).id());
            }
            Row then = at < later.size() && later.get(at).id() == row.id() ? later.get(at++) : null;
            if (!row.equals(then)) {
                changed.add(row);
            }
        }
        later.subList(at, later.size()).forEach(row -> gone.add(row.id()));
        add(version, changed, gone);
    }

    void add(Snapshot version, List<Row> changed, List<Long> gone) {
        List<long[]> rows = new ArrayList<>(changed.size());
        changed.forEach(row -> rows.add(write(row)));
        saved.add(new SavedWorld.Version(version.label(), version.tick(), version.nextId, version.seed, gone, rows));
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
