package dev.statewire.replication;

import dev.statewire.transport.internal.Budget;
import dev.statewire.world.internal.Layout;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.Schema;
import dev.statewire.world.internal.Store;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One world's versions, and the differences between them. The cost of a difference follows what changed, and it is
 * encoded once for all members who start from the same version and see the same of it.
 */
public final class Publisher {
    /** The body for no change. */
    static final byte[] NOTHING = Delta.write(List.of(), List.of());

    /** The history holds this many changed rows, or twice the world's, beyond which the whole view is as cheap. */
    private static final int MIN_HISTORY_ROWS = 4096;

    private record Version(long number, Map<Long, @Nullable Row> before, long bytes) {}

    private final Store store;
    private final List<Layout> layouts;
    private final Deque<Version> history = new ArrayDeque<>();
    private final Map<Long, Difference> byBase = new HashMap<>();
    private final Budget budget;
    private long historyRows;
    private long historyBytes;

    /** Version 1 is the empty world as it was made; 0 stands for having nothing. */
    private long version = 1;

    private long revealVersion;
    private long tick;

    /** The rows that the next version changes, as they are in the latest; null unless it is prepared. */
    private @Nullable Map<Long, @Nullable Row> prepared;

    private long preparedTick;

    /** @param budget for the history. A member whose version has left it gets its whole view. */
    public Publisher(Store store, Schema schema, Budget budget) {
        this.budget = budget;
        this.store = store;
        this.layouts = schema.layouts();
    }

    /** Fixes the changes so far as the next version, unless one is waiting. Says whether that one has any. */
    public boolean prepare() {
        if (prepared == null) {
            revealVersion = versionOfAllEntities();
            prepared = store.takeChanges();
            preparedTick = store.tick;
        }
        return !prepared.isEmpty();
    }

    /** Shows the version that is prepared, or else the changes so far. Says whether anything has changed. */
    public boolean publish() {
        boolean changed = prepare();
        Map<Long, @Nullable Row> before = Objects.requireNonNull(prepared);
        prepared = null;
        tick = preparedTick;
        if (!changed) {
            return false;
        }
        long bytesBefore = historyBytes;
        long bytes = 0;
        for (Row row : before.values()) {
            bytes += Row.bytesOf(row);
        }
        history.add(new Version(++version, before, bytes));
        historyRows += before.size();
        historyBytes += bytes;
        while (hasTooMuchHistory()) {
            Version oldest = history.remove();
            historyRows -= oldest.before().size();
            historyBytes -= oldest.bytes();
        }
        budget.add(historyBytes - bytesBefore);
        byBase.clear();
        return true;
    }

    /** The last version stays, unless it holds far more than the world does now. */
    private boolean hasTooMuchHistory() {
        return history.size() > 1
                ? historyRows > Math.max(MIN_HISTORY_ROWS, 2 * store.rows().size()) || !budget.allows(historyBytes)
                : historyBytes > 2 * store.bytes() && !budget.allows(historyBytes);
    }

    long version() {
        return version;
    }

    long tick() {
        return tick;
    }

    /** The first version in which every entity that now exists is there, with its present audience. */
    public long versionOfAllEntities() {
        return store.hasRevealed() ? version + (prepared == null || prepared.isEmpty() ? 1 : 2) : revealVersion;
    }

    /** Whether the history reaches back to this version. */
    boolean remembers(long base) {
        return base > 0 && base <= version && base >= version - history.size();
    }

    /** What turns the member's view at {@code base}, which is remembered or 0, into its view now. */
    byte[] body(long base, Observer observer) {
        return byBase.computeIfAbsent(base, from -> difference(from, Map.of()))
                .body(observer.member(), needsUtf8(observer));
    }

    boolean needsUtf8(Observer observer) {
        return store.hadBrokenText() && !observer.readsWtf8();
    }

    private @Nullable Seen seen(@Nullable Row row, Observer observer) {
        return Seen.of(row, observer.member(), layouts.size(), needsUtf8(observer));
    }

    /** From a base to the latest version, with these rows in place of its own. */
    Difference difference(long base, Map<Long, @Nullable Row> ahead) {
        SortedMap<Long, @Nullable Row> before = base == 0 ? new TreeMap<>() : changedSince(base);
        if (base == 0) {
            rowsAt(version).forEach(row -> before.put(row.id(), null));
        }
        for (Long id : ahead.keySet()) {
            if (!before.containsKey(id)) {
                before.put(id, published(id));
            }
        }
        List<Difference.Pair> rows = new ArrayList<>(before.size());
        before.forEach((id, row) ->
                rows.add(new Difference.Pair(id, row, ahead.containsKey(id) ? ahead.get(id) : published(id))));
        return new Difference(layouts, rows);
    }

    /** The rows that later versions have changed, as they were at {@code base}. */
    private SortedMap<Long, @Nullable Row> changedSince(long base) {
        SortedMap<Long, @Nullable Row> before = new TreeMap<>();
        for (Iterator<Version> back = history.descendingIterator(); back.hasNext(); ) {
            Version later = back.next();
            if (later.number() <= base) {
                break;
            }
            before.putAll(later.before());
        }
        return before;
    }

    /** The rows that have changed since the latest version, as they are in it. */
    Map<Long, @Nullable Row> unpublished() {
        Map<Long, @Nullable Row> rows = new HashMap<>(store.changes());
        rows.putAll(Objects.requireNonNullElse(prepared, Map.of()));
        return rows;
    }

    private @Nullable Row published(long id) {
        if (prepared != null && prepared.containsKey(id)) {
            return prepared.get(id);
        }
        return store.changes().containsKey(id) ? store.changes().get(id) : store.row(id);
    }

    private List<Row> rowsAt(long at) {
        Map<Long, @Nullable Row> rows = new TreeMap<>();
        store.rows().forEach(row -> rows.put(row.id(), row));
        rows.putAll(unpublished());
        rows.putAll(changedSince(at));
        return rows.values().stream().filter(Objects::nonNull).toList();
    }

    /** Null if the member's view at that version has this hash; otherwise that view, less what it may no longer see. */
    byte @Nullable [] audit(long at, Observer observer, long hash) {
        List<Seen> view = rowsAt(at).stream()
                .map(row -> seen(row, observer))
                .filter(Objects::nonNull)
                .toList();
        if (Seen.hash(view) == hash) {
            return null;
        }
        List<Delta.Change> shown = new ArrayList<>();
        for (Seen then : view) {
            Seen now = seen(published(then.id()), observer);
            if (now != null) {
                shown.add(new Delta.Change(then.id(), null, then.within(now)));
            }
        }
        return Delta.write(layouts, shown);
    }
}
