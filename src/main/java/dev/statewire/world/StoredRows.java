package dev.statewire.world;

import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.SavedWorld;
import dev.statewire.world.internal.Store;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Builds a world up from a checkpoint. A component that it cannot read stays on its entity, unseen, until it can. */
final class StoredRows {
    private record Source(ComponentType type, Audience audience, Object value) {
        @Override
        @SuppressWarnings("ReferenceEquality") // Equal records may differ, as in the order of a set.
        public boolean equals(@Nullable Object other) {
            return other instanceof Source source
                    && type.equals(source.type)
                    && audience.equals(source.audience)
                    && value == source.value;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(value);
        }
    }

    private final World world;
    private final Store store;
    private final Binder binder;
    private final ComponentType unknown;
    private final Map<String, Optional<ComponentType>> types = new HashMap<>();

    /** So that rows share again the cells that they shared. */
    private final Map<Source, Cell> cells = new HashMap<>();

    StoredRows(World world, Binder binder) {
        this.world = world;
        this.store = world.store;
        this.binder = binder;
        this.unknown = store.typeOf(UnknownComponents.class);
    }

    /** Whether a stored value can be a component. A {@link Parent} of nothing once could be stored. */
    static boolean isComponent(@Nullable Object value) {
        return value != null && !(value instanceof Parent parent && parent.entity() == null);
    }

    void restore(SavedWorld saved, Graph graph) throws IOException {
        store.types().forEach(type -> binder.types().declare(type.javaType()));
        Map<Long, Row> rows = new TreeMap<>();
        Deque<Snapshot> versions = new ArrayDeque<>();
        for (SavedWorld.Version version : saved.versions()) {
            version.gone().forEach(rows::remove);
            for (long[] words : version.rows()) {
                rows.put(words[0], row(words, saved, graph));
            }
            versions.addFirst(new Snapshot(
                    Objects.requireNonNullElse(version.label(), ""),
                    version.tick(),
                    version.nextId(),
                    version.seed(),
                    List.copyOf(rows.values()),
                    world));
        }
        Snapshot now = versions.removeLast();
        List.copyOf(store.rows()).forEach(row -> store.put(row.id(), null));
        now.rows.forEach(row -> store.put(row.id(), row));
        store.nextId = now.nextId;
        store.tick = now.tick();
        world.streams.seed = now.seed;
        world.streams.root = new Secret(saved.secretSeed(), saved.secretDraws());
        world.snapshots().history.clear();
        world.snapshots().history.addAll(versions);
        world.snapshots().limit = Objects.requireNonNullElse(saved.keep(), world.snapshots().limit);
        cells.clear();
        world.onDeclare = this::claim;
    }

    private Row row(long[] words, SavedWorld saved, Graph graph) throws IOException {
        Map<String, UnknownComponents.Stored> components = new LinkedHashMap<>();
        for (int at = 2; at < words.length; at += 3) {
            components.put(
                    saved.types().get((int) words[at]),
                    new UnknownComponents.Stored(
                            graph.root((int) words[at + 2]), saved.audiences().get((int) words[at + 1])));
        }
        return with(new Row(words[0], Row.NO_CELLS, saved.audiences().get((int) words[1])), components);
    }

    /** Reads what has been declared since, on the entities that there are now. */
    private void claim() {
        types.clear();
        for (Entity holder : world.with(UnknownComponents.class)) {
            Row row = Objects.requireNonNull(store.row(holder.id()));
            store.put(
                    row.id(),
                    with(row, world.get(holder, UnknownComponents.class).byName()));
        }
        cells.clear();
    }

    private Row with(Row start, Map<String, UnknownComponents.Stored> components) {
        Row row = start;
        Map<String, UnknownComponents.Stored> unread = new TreeMap<>();
        for (Map.Entry<String, UnknownComponents.Stored> component : components.entrySet()) {
            String name = component.getKey();
            UnknownComponents.Stored stored = component.getValue();
            ComponentType type = types.computeIfAbsent(name, this::typeNamed).orElse(null);
            boolean replaced = type != null && row.cell(type.index()) != null;
            if (type != null && replaced && !type.layout().name().equals(name)) {
                // Under its own name it would come back once the newer value is removed.
                world.report.accept("the component " + type.layout().name() + " was stored under two names."
                        + " The newer value counts, and " + name + " is kept");
                unread.put(name + " (older)", stored);
                continue;
            }
            Object value = type == null || replaced
                    ? null
                    : binder.bind(stored.root(), type.javaType(), name).orElse(null);
            if (type != null && value != null && isComponent(value)) {
                Cell cell = cells.computeIfAbsent(
                        new Source(type, stored.audience(), value),
                        first -> store.storedCell(type, value, stored.audience(), world.report));
                row = row.with(type.index(), cell);
            } else if (value == null && !Binder.wasSkipped(stored.root())) {
                unread.put(name, stored);
            }
        }
        return unread.isEmpty() && row.cell(unknown.index()) == null
                ? row
                : row.with(
                        unknown.index(),
                        unread.isEmpty() ? null : new Cell(new UnknownComponents(unread), null, Audience.EVERYONE));
    }

    private Optional<ComponentType> typeNamed(String name) {
        Optional<ComponentType> type = store.typeNamed(name);
        if (type.isEmpty()) {
            world.report.accept("the stored component " + name + " is not declared. It is kept on its entities;"
                    + " declare it in setUp, or give its new class @FormerNames");
        }
        return type;
    }

    static void dropUnknown(World world) {
        int index = world.store.typeOf(UnknownComponents.class).index();
        IdentityHashMap<Row, Row> cleared = new IdentityHashMap<>();
        UnaryOperator<Row> clear =
                row -> row.cell(index) == null ? row : cleared.computeIfAbsent(row, held -> held.with(index, null));
        List.copyOf(world.store.rows()).forEach(row -> world.store.put(row.id(), clear.apply(row)));
        Deque<Snapshot> history = world.snapshots().history;
        for (int left = history.size(); left > 0; left--) {
            Snapshot old = history.remove();
            history.add(new Snapshot(
                    old.label(),
                    old.tick(),
                    old.nextId,
                    old.seed,
                    old.rows.stream().map(clear).toList(),
                    world));
        }
    }
}
