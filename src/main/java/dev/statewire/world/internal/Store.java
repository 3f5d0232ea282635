package dev.statewire.world.internal;

import dev.statewire.world.Audience;
import dev.statewire.world.Parent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A world's rows, their indexes, and what each changed row was at the last commit. */
public final class Store {
    public long tick;

    /** Negative in a client's prediction, where it counts down. */
    public long nextId = 1;

    /** Counts the changes of rows. */
    public long writes;

    private final Schema schema;
    private final boolean tracked;
    private final Runnable onFirstChange;
    private final List<ComponentType> types;
    private final Map<Class<?>, ComponentType> byClass = new HashMap<>();
    private final NavigableMap<Long, Row> rows = new TreeMap<>();
    private final Map<Integer, Set<Long>> holders = new HashMap<>();
    private final Map<Long, Set<Long>> children = new HashMap<>();

    /** By id, each changed row as it was at the last commit; null for one that did not exist. */
    private Map<Long, @Nullable Row> before = new HashMap<>();

    /** Whether an entity has appeared, or has a new audience, since the last commit. */
    private boolean revealed;

    /** Keeps changes until they are committed if {@code tracked}, and then reports the first after each commit. */
    public Store(Schema schema, boolean tracked, Runnable onFirstChange) {
        this.schema = schema;
        this.tracked = tracked;
        this.onFirstChange = onFirstChange;
        this.types = new ArrayList<>(schema.types());
        types.forEach(type -> byClass.put(type.javaType(), type));
    }

    public void declare(Class<?> type) {
        if (!byClass.containsKey(type)) {
            types.add(ComponentType.after(types, type));
            byClass.put(type, types.get(types.size() - 1));
        }
    }

    public ComponentType typeOf(Class<?> type) {
        ComponentType known = byClass.get(type);
        if (known == null) {
            throw new IllegalArgumentException(
                    type.getName()
                            + " is not a component: name it in Endpoint.withComponents, or in World.declare to keep it on the server");
        }
        return known;
    }

    public Optional<ComponentType> typeNamed(String name) {
        return types.stream().filter(type -> type.layout().name().equals(name)).findFirst();
    }

    public Cell cell(ComponentType type, Object component, Audience audience) {
        boolean travels = tracked && type.index() < schema.types().size();
        return new Cell(component, travels ? type.toWire(component) : Row.NO_CELLS, audience);
    }

    public @Nullable Row row(long id) {
        return rows.get(id);
    }

    public Collection<Row> rows() {
        return rows.values();
    }

    public Collection<Long> holdersOf(ComponentType type) {
        return Objects.requireNonNullElse(holders.get(type.index()), Set.of());
    }

    public Collection<Long> childrenOf(long id) {
        return Objects.requireNonNullElse(children.get(id), Set.of());
    }

    /** Null removes the entity. */
    @SuppressWarnings("ReferenceEquality") // Rows are shared, so the same object is no change.
    public void put(long id, @Nullable Row row) {
        Row old = row == null ? rows.remove(id) : rows.put(id, row);
        if (old == row) {
            return;
        }
        writes++;
        reindex(id, old, row);
        if (tracked) {
            revealed |= row != null && (old == null || old.audience() != row.audience());
            if (!before.containsKey(id)) {
                before.put(id, old);
                if (before.size() == 1) {
                    onFirstChange.run();
                }
            }
        }
    }

    private void reindex(long id, @Nullable Row old, @Nullable Row row) {
        int length = Math.max(old == null ? 0 : old.cells().length, row == null ? 0 : row.cells().length);
        for (int type = 0; type < length; type++) {
            Cell had = old == null ? null : old.cell(type);
            Cell has = row == null ? null : row.cell(type);
            if (had != null && has == null) {
                unlist(holders, type, id);
            } else if (had == null && has != null) {
                holders.computeIfAbsent(type, none -> new TreeSet<>()).add(id);
            }
            if (had != null && had.value() instanceof Parent parent) {
                unlist(children, parent.entity().id(), id);
            }
            if (has != null && has.value() instanceof Parent parent) {
                children.computeIfAbsent(parent.entity().id(), none -> new TreeSet<>())
                        .add(id);
            }
        }
    }

    private static <K> void unlist(Map<K, Set<Long>> index, K key, long id) {
        index.computeIfPresent(key, (same, ids) -> ids.remove(id) && ids.isEmpty() ? null : ids);
    }

    /** The rows that have changed since the last commit, as they were then. */
    public Map<Long, @Nullable Row> uncommitted() {
        return before;
    }

    public boolean hasRevealed() {
        return revealed;
    }

    /** Gives {@link #uncommitted}, and starts anew. */
    public Map<Long, @Nullable Row> commit() {
        Map<Long, @Nullable Row> committed = before;
        before = new HashMap<>();
        revealed = false;
        return committed;
    }

    /** Undoes all since the last commit. */
    public void rollBack() {
        commit().forEach(this::put);
        commit();
    }
}
