package dev.statewire.world;

import dev.statewire.graph.GraphWriter;
import dev.statewire.internal.Internal;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.Store;
import dev.statewire.world.internal.WorldChange;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Follows a world from one commit to the next. Used on its room's thread. */
@Internal
public final class WorldJournal {
    /** What a world holds beside its rows, its snapshots and its tick. */
    private record Counters(long nextId, long seed, Secret root, int keep) {}

    private final World world;
    private final Store store;

    /** The length of the history that set-up gives. */
    private final int usualHistory;

    private Counters counters;
    private List<Snapshot> history;

    /** Begins with the world as it is now. */
    public WorldJournal(World world, int usualHistory) {
        this.world = world;
        this.store = world.store;
        this.usualHistory = usualHistory;
        counters = counters();
        history = world.snapshots().list();
        store.takeDirty();
    }

    private Counters counters() {
        return new Counters(store.nextId, world.streams.seed, world.streams.root, world.snapshots().limit);
    }

    /** How many rows have changed since the last {@link #take}; for a new snapshot, all count. */
    public int changedRows() {
        Snapshot latest = world.snapshots().history.peekLast();
        return latest == null || history.contains(latest)
                ? store.dirtyRows()
                : store.rows().size();
    }

    /** The tick alone is no change. */
    public boolean hasChanged() {
        return store.dirtyRows() > 0
                || !counters.equals(counters())
                || !history.equals(world.snapshots().list());
    }

    /** Captures what has changed, and starts anew. The function does the writing, on any thread. */
    public Function<GraphWriter, WorldChange> take() {
        List<Row> changed = new ArrayList<>();
        List<Long> gone = new ArrayList<>();
        for (Long id : store.takeDirty()) {
            Row row = store.row(id);
            if (row == null) {
                gone.add(id);
            } else {
                changed.add(row);
            }
        }
        List<Snapshot> before = history;
        history = world.snapshots().list();
        int keptFrom = history.isEmpty() ? 0 : Math.max(0, before.indexOf(history.get(0)));
        int kept = 0;
        while (kept < Math.min(history.size(), before.size() - keptFrom)
                && history.get(kept).equals(before.get(keptFrom + kept))) {
            kept++;
        }
        int keptTo = keptFrom + kept;
        List<Snapshot> taken = history.subList(kept, history.size());
        Snapshot now = taken.isEmpty()
                ? new Snapshot("", store.tick, store.nextId, world.streams.seed, List.of(), null)
                : world.snapshots().capture("");
        Secret root = counters.root().equals(world.streams.root) ? new Secret("", 0) : world.streams.root;
        counters = counters();
        Integer keep = counters.keep() == usualHistory ? null : counters.keep();
        return graph -> {
            WorldWriter writer = new WorldWriter(graph);
            writer.add(now, changed, gone);
            return new WorldChange(writer.finish(now, taken, root, keep), keptFrom, keptTo);
        };
    }
}
