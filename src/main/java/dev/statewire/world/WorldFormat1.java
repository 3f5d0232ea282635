package dev.statewire.world;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.graph.GraphWriter;
import dev.statewire.graph.Node;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.SavedWorld;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** All of a world in format 1 of checkpoints and recordings, as Jackson wrote it. Not API. */
@Internal
public final class WorldFormat1 {
    private record Stored(Snapshot.Stored now, List<Snapshot.Stored> history, Secret root) {}

    /** Equal JSON trees may differ in the order of their keys, or in a number's trailing zeros, as their texts do. */
    private record Exactly(Snapshot.StoredEntity entity, String text) {}

    private WorldFormat1() {}

    /** What the hashes of that format's recordings were taken over. */
    public static Object of(World world) {
        return new Stored(
                world.snapshots().capture("").stored(),
                world.snapshots().list().stream().map(Snapshot::stored).toList(),
                world.streams.root);
    }

    public static SavedWorld migrate(JsonNode json, GraphWriter graph) throws IOException {
        Stored old = Json.mapper().treeToValue(json, Stored.class);
        Map<Exactly, Row> shared = new HashMap<>();
        List<Snapshot> history =
                old.history().stream().map(version -> snapshot(version, shared)).toList();
        // The format did not hold the history's length, which was at least this.
        Integer keep =
                old.history().size() > Snapshots.USUAL_LENGTH ? old.history().size() : null;
        return WorldWriter.write(snapshot(old.now(), shared), history, old.root(), keep, graph);
    }

    private static Snapshot snapshot(Snapshot.Stored stored, Map<Exactly, Row> shared) {
        List<Row> rows = stored.entities().stream()
                .map(entity -> shared.computeIfAbsent(
                        new Exactly(entity, entity.components().toString()), first -> row(entity)))
                .toList();
        return new Snapshot(stored.label(), stored.tick(), stored.nextId(), stored.seed(), rows, null);
    }

    /** Its components are all unknown, since no room has declared them yet. */
    private static Row row(Snapshot.StoredEntity entity) {
        Map<String, Audience> audiences = Objects.requireNonNullElse(entity.audiences(), Map.of());
        Map<String, UnknownComponents.Stored> components = new HashMap<>();
        entity.components()
                .forEach((name, json) -> components.put(
                        name,
                        new UnknownComponents.Stored(
                                Node.ofJson(name, json), audiences.getOrDefault(name, Audience.EVERYONE))));
        Cell[] cells = {new Cell(new UnknownComponents(components), null, Audience.EVERYONE)};
        return new Row(entity.id(), cells, Objects.requireNonNullElse(entity.audience(), Audience.EVERYONE));
    }
}
