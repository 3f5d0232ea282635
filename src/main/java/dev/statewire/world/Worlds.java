package dev.statewire.world;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.POJONode;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import dev.statewire.world.internal.Store;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** What rooms and clients need of a world beyond its API. Not API itself. */
@Internal
public final class Worlds {
    /** Unlike a snapshot, this is all of a world. */
    private record Whole(Snapshot.Stored now, List<Snapshot.Stored> history, Secret root) {}

    private Worlds() {}

    public static World over(Store store, RandomGenerator random) {
        return new World(store, random.nextLong(), random);
    }

    public static boolean isSecret(Object component) {
        return component instanceof Secret;
    }

    /** Captures the world now, at little cost. The supplier does the writing, on any thread. */
    public static Supplier<JsonNode> save(World world) {
        Snapshot now = world.snapshots().capture("");
        List<Snapshot> history = world.snapshots().list();
        Secret root = world.streams.root;
        return () -> new POJONode(
                new Whole(now.stored(), history.stream().map(Snapshot::stored).toList(), root));
    }

    public static void restore(World world, JsonNode saved) throws IOException {
        Whole whole = Json.mapper().treeToValue(saved, Whole.class);
        Store store = world.store;
        Snapshot now = Snapshot.of(whole.now(), store);
        List.copyOf(store.rows()).forEach(row -> store.put(row.id(), null));
        now.rows.forEach(row -> store.put(row.id(), row));
        store.nextId = now.nextId;
        store.tick = now.tick();
        world.streams.seed = now.seed;
        world.streams.root = whole.root();
        world.snapshots().history.clear();
        for (Snapshot.Stored earlier : whole.history()) {
            world.snapshots().history.add(Snapshot.of(earlier, store));
        }
    }
}
