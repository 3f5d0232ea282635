package dev.statewire.world;

import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A snapshot from elsewhere, as rows of this world: with its types, and clear of its members' entities. */
final class SnapshotImport {
    private final World world;
    private final Snapshot snapshot;
    private final Map<Long, Long> newIds = new HashMap<>();
    private long nextId;

    /** @param members the present members' ids, by their entities' */
    SnapshotImport(World world, Snapshot snapshot, Map<Long, String> members) {
        this.world = world;
        this.snapshot = snapshot;
        this.nextId = Math.max(world.store.nextId, snapshot.nextId);
        Map<String, Long> entities = new HashMap<>();
        members.forEach((entity, member) -> entities.put(member, entity));
        for (Row row : snapshot.rows) {
            for (Cell cell : row.cells()) {
                Long own = cell != null && cell.value() instanceof Player player ? entities.remove(player.id()) : null;
                if (own != null) {
                    newIds.put(row.id(), own);
                }
            }
        }
        Set<Long> inUse = new TreeSet<>();
        entities.values().forEach(kept -> addReferences(world.store.row(kept), inUse));
        if (snapshot.seed == world.streams.seed) { // It is of this world, or was loaded before: live ids mean the same.
            inUse.removeIf(id -> world.store.row(id) != null);
        }
        inUse.addAll(members.keySet());
        // Also where the snapshot has no such entity: it may still refer to one that was despawned.
        for (long taken : inUse) {
            if (taken < snapshot.nextId && !newIds.containsKey(taken)) {
                newIds.put(taken, nextId++);
            }
        }
        newIds.entrySet().removeIf(id -> id.getKey().equals(id.getValue()));
    }

    private static void addReferences(@Nullable Row row, Set<Long> ids) {
        for (Cell cell : row == null ? Row.NO_CELLS : row.cells()) {
            if (cell != null) {
                Graph.visit(cell.value(), part -> {
                    if (part instanceof Entity entity) {
                        ids.add(entity.id());
                    }
                });
            }
        }
    }

    long nextId() {
        return nextId;
    }

    /** Changes nothing in the world. Throws {@link IllegalArgumentException} if a component is not declared. */
    List<Row> rows() {
        return snapshot.rows.stream().map(this::imported).toList();
    }

    private Row imported(Row theirs) {
        Row row = new Row(newIds.getOrDefault(theirs.id(), theirs.id()), Row.NO_CELLS, theirs.audience());
        for (Cell cell : theirs.cells()) {
            if (cell != null && StoredRows.isComponent(cell.value())) {
                ComponentType type = world.store.typeOf(cell.value().getClass());
                row = row.with(
                        type.index(),
                        world.store.storedCell(type, renumbered(cell.value()), cell.audience(), world.report));
            }
        }
        return row;
    }

    private Object renumbered(Object component) {
        if (newIds.isEmpty() || component instanceof UnknownComponents) {
            return component;
        }
        List<Entity> moved = new ArrayList<>();
        String name = component.getClass().getName();
        Graph copy = Graph.of(component, name, unstorable -> {}, part -> {
            Long id = part instanceof Entity entity ? newIds.get(entity.id()) : null;
            if (id == null) {
                return part;
            }
            moved.add(new Entity(id));
            return moved.get(moved.size() - 1);
        });
        return moved.isEmpty()
                ? component
                : new Binder(world.report)
                        .bind(copy.roots().get(0), component.getClass(), name)
                        .orElseThrow(
                                () -> new IllegalArgumentException("a " + name + " refuses its entities' new ids"));
    }
}
