package dev.statewire.world;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.POJONode;
import dev.statewire.graph.JsonLoss;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A world as it was, every stream included. Immutable, and so safe for any thread. */
public final class Snapshot {
    private static final int FORMAT = 1;

    /** The stored form. Components go by their simple names, and may have gained or lost fields since. */
    record Stored(int format, String label, long tick, long nextId, long seed, List<StoredEntity> entities) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    record StoredEntity(
            long id,
            Map<String, JsonNode> components,
            @Nullable Audience audience,
            @Nullable Map<String, Audience> audiences) {}

    // A room's state can hold a snapshot, so the names of these fields, and of Row's and Cell's, are stored.
    final long nextId;
    final long seed;
    final List<Row> rows;
    private final String label;
    private final long tick;

    /** The world that took it, whose ids and types its rows have; null if it was read from anywhere. */
    transient @Nullable World origin;

    Snapshot(String label, long tick, long nextId, long seed, List<Row> rows, @Nullable World origin) {
        this.origin = origin;
        this.label = label;
        this.tick = tick;
        this.nextId = nextId;
        this.seed = seed;
        this.rows = rows;
    }

    /** What was given to {@link Snapshots#take}. It need not be unique. */
    public String label() {
        return label;
    }

    /** The world's tick when it was taken. Applying it does not bring that tick back. */
    public long tick() {
        return tick;
    }

    /**
     * Versioned JSON, for {@link Snapshots#read}. It holds the secret streams, so keep it from clients. It names no
     * class, so it holds components as clients get them; what that leaves out is logged.
     */
    public byte[] toBytes() {
        List<Object> components = rows.stream()
                .flatMap(row -> Arrays.stream(row.cells()))
                .filter(Snapshot::isKnown)
                .map(Cell::value)
                .toList();
        Consumer<String> report = origin == null ? World.LOG : origin.report;
        JsonLoss.among(components).forEach(loss -> report.accept("A snapshot's JSON " + loss));
        return Json.bytes(stored());
    }

    private static boolean isKnown(@Nullable Cell cell) {
        return cell != null && cell.value() != null && !(cell.value() instanceof UnknownComponents);
    }

    Stored stored() {
        return new Stored(
                FORMAT,
                label,
                tick,
                nextId,
                seed,
                rows.stream().map(Snapshot::stored).toList());
    }

    private static StoredEntity stored(Row row) {
        Map<String, JsonNode> components = new TreeMap<>();
        Map<String, Audience> audiences = new TreeMap<>();
        for (Cell cell : row.cells()) {
            if (cell != null && isKnown(cell)) {
                String name = cell.value().getClass().getSimpleName();
                components.put(name, new POJONode(cell.value()));
                if (cell.audience().restricts()) {
                    audiences.put(name, cell.audience());
                }
            }
        }
        return new StoredEntity(
                row.id(),
                components,
                row.audience().restricts() ? row.audience() : null,
                audiences.isEmpty() ? null : audiences);
    }

    static Snapshot of(@Nullable Stored stored, Store store) throws IOException {
        if (stored != null && stored.format() > FORMAT) {
            throw new IOException(
                    "the snapshot has format " + stored.format() + ", and this Statewire reads " + FORMAT);
        } else if (stored == null
                || stored.format() != FORMAT
                || stored.entities() == null
                || stored.label() == null
                || stored.nextId() < 1) {
            throw new IOException("this is not a snapshot: it lacks its format, label, nextId or entities");
        }
        List<Row> rows = new ArrayList<>();
        long lastId = 0;
        for (StoredEntity entity : stored.entities()) {
            if (entity == null
                    || entity.components() == null
                    || entity.id() <= lastId
                    || entity.id() >= stored.nextId()) {
                throw new IOException(
                        "the snapshot's entity after #" + lastId + " lacks its components, or a fitting id");
            }
            lastId = entity.id();
            rows.add(row(entity, store));
        }
        return new Snapshot(stored.label(), stored.tick(), stored.nextId(), stored.seed(), asTree(rows, store), null);
    }

    /** Without a parent that is not there, whose id a later entity might get. */
    private static List<Row> asTree(List<Row> rows, Store store) throws IOException {
        int type = store.typeOf(Parent.class).index();
        Map<Long, Long> parents = new HashMap<>();
        Set<Long> ids = rows.stream().map(Row::id).collect(Collectors.toSet());
        for (Row row : rows) {
            Cell cell = row.cell(type);
            if (cell != null
                    && cell.value() instanceof Parent of
                    && of.entity() != null
                    && ids.contains(of.entity().id())) {
                parents.put(row.id(), of.entity().id());
            }
        }
        Map<Long, Long> reachedFrom = new HashMap<>();
        for (Row row : rows) {
            Long above = row.id();
            while (above != null && reachedFrom.putIfAbsent(above, row.id()) == null) {
                above = parents.get(above);
            }
            if (above != null && Objects.equals(reachedFrom.get(above), row.id())) {
                throw new IOException("the snapshot's #" + above + " is its own ancestor");
            }
        }
        return rows.stream()
                .map(row -> row.cell(type) == null || parents.containsKey(row.id()) ? row : row.with(type, null))
                .toList();
    }

    private static Row row(StoredEntity entity, Store store) throws IOException {
        Row row = new Row(entity.id(), Row.NO_CELLS, Objects.requireNonNullElse(entity.audience(), Audience.EVERYONE));
        Map<String, Audience> audiences = Objects.requireNonNullElse(entity.audiences(), Map.of());
        for (Map.Entry<String, JsonNode> component : entity.components().entrySet()) {
            String name = component.getKey();
            ComponentType type = store.typeNamed(name)
                    .orElseThrow(() -> new IOException(
                            "the snapshot has a component " + Text.quoted(name) + ", which is not declared"));
            Object value = Json.mapper().treeToValue(component.getValue(), type.javaType());
            Audience audience = audiences.getOrDefault(name, Audience.EVERYONE);
            if (value == null || audience == null) {
                throw new IOException("the snapshot's " + name + " of #" + entity.id() + ", or its audience, is null");
            }
            row = row.with(type.index(), new Cell(value, null, audience));
        }
        return row;
    }
}
