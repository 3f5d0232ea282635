package dev.statewire.world;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.Store;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A world's recent snapshots. Taking one costs a reference for each entity, and copies no component. */
public final class Snapshots {
    private final World world;
    final Deque<Snapshot> history = new ArrayDeque<>(1);
    private int limit = 32;

    Snapshots(World world) {
        this.world = world;
    }

    /** Takes one, and keeps it in the history in place of the oldest. */
    public Snapshot take(String label) {
        Snapshot snapshot = capture(label);
        history.add(snapshot);
        keep(limit);
        return snapshot;
    }

    Snapshot capture(String label) {
        return new Snapshot(
                label, world.tick(), world.store.nextId, world.streams.seed, List.copyOf(world.store.rows()));
    }

    /** Oldest first. */
    public List<Snapshot> list() {
        return List.copyOf(history);
    }

    /** Sets the length of the history, which is 32 at first. */
    public void keep(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("cannot keep " + count + " snapshots");
        }
        limit = count;
        while (history.size() > limit) {
            history.remove();
        }
    }

    /** Applies the latest snapshot and drops it from the history; false if there is none. */
    public boolean undo() {
        Snapshot last = history.pollLast();
        if (last != null) {
            apply(last);
        }
        return last != null;
    }

    /**
     * Brings the entities and every stream back, and clients follow. The tick goes on. Members are not rewound: one who
     * has left since stays away, and one who has joined keeps its entity.
     */
    public void apply(Snapshot snapshot) {
        Store store = world.store;
        int player = store.typeOf(Player.class).index();
        Map<Long, Row> wanted = new TreeMap<>();
        snapshot.rows.forEach(row -> wanted.put(row.id(), row));
        for (Row row : List.copyOf(store.rows())) {
            if (row.cell(player) != null) {
                wanted.put(row.id(), wanted.getOrDefault(row.id(), row).with(player, row.cell(player)));
            } else if (!wanted.containsKey(row.id())) {
                store.put(row.id(), null);
            }
        }
        List<Long> departed = wanted.values().stream()
                .filter(row -> row.cell(player) != null
                        && world.find(new Entity(row.id()), Player.class).isEmpty())
                .map(Row::id)
                .toList();
        wanted.forEach(store::put);
        departed.forEach(id -> world.despawn(new Entity(id)));
        store.nextId = Math.max(store.nextId, snapshot.nextId);
        world.streams.seed = snapshot.seed;
    }

    /** Reads what {@link Snapshot#toBytes} wrote. Its component types must be declared in this world. */
    public Snapshot read(byte[] bytes) throws IOException {
        try {
            return Snapshot.of(Json.mapper().readValue(Text.decode(bytes), Snapshot.Stored.class), world.store);
        } catch (JsonProcessingException e) {
            throw new IOException("the snapshot is damaged: " + Json.problem(e), e);
        }
    }
}
