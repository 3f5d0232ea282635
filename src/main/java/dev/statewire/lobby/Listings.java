package dev.statewire.lobby;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.lobby.LobbyProtocol.PutListing;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A lobby's rows. Each is an entity, so a change stores one row. Used on the lobby's thread. */
final class Listings {
    /**
     * Its name is stored.
     *
     * @param listing as JSON
     * @param dueMs when its room is asked whether it still exists, unless it is heard from before
     */
    record Stored(String listing, long version, long dueMs) {}

    private record Due(long atMs, String room) {}

    private static final Type LISTING = new TypeReference<Listing<JsonNode>>() {}.getType();

    private final World world;
    private final BiConsumer<@Nullable Row, @Nullable Row> onChange;
    private final Map<String, Row> rows = new HashMap<>();
    private final Map<String, Entity> entities = new HashMap<>();
    private final NavigableSet<Due> due =
            new TreeSet<>(Comparator.comparingLong(Due::atMs).thenComparing(Due::room));
    private final Function<Listing<?>, Duration> silence;

    /**
     * @param silence gives how long a room may say nothing
     * @param onChange hears of a row as it was and as it is
     */
    Listings(World world, Function<Listing<?>, Duration> silence, BiConsumer<@Nullable Row, @Nullable Row> onChange) {
        this.world = world;
        this.silence = silence;
        this.onChange = onChange;
        world.declare(Stored.class);
    }

    void restore() {
        for (Entity entity : world.with(Stored.class)) {
            Row row = new Row(Json.parse(stored(entity).listing(), LISTING));
            rows.put(row.listing().room(), row);
            entities.put(row.listing().room(), entity);
            due.add(new Due(stored(entity).dueMs(), row.listing().room()));
        }
    }

    private Stored stored(Entity entity) {
        return world.get(entity, Stored.class);
    }

    /** A live view. */
    Collection<Row> all() {
        return rows.values();
    }

    void put(PutListing put, Instant now) {
        Row row = new Row(put.listing());
        String room = row.listing().room();
        Entity entity = entities.get(room);
        Row before = rows.get(room);
        if (entity != null
                && requireNonNull(before).listing().created() == row.listing().created()
                && stored(entity).version() > put.version()) {
            return; // It was held up on its way.
        }
        store(row, put.version(), now);
        if (!row.equals(before)) {
            rows.put(room, row);
            onChange.accept(before, row);
        }
    }

    private void store(Row row, long version, Instant heard) {
        String room = row.listing().room();
        long dueMs = heard.plus(silence.apply(row.listing())).toEpochMilli();
        Entity entity = entities.computeIfAbsent(room, first -> world.spawn());
        world.find(entity, Stored.class).ifPresent(was -> due.remove(new Due(was.dueMs(), room)));
        due.add(new Due(dueMs, room));
        world.set(entity, new Stored(Json.text(row.listing()), version, dueMs));
    }

    void remove(String room) {
        Entity entity = entities.remove(room);
        if (entity != null) {
            due.remove(new Due(stored(entity).dueMs(), room));
            world.despawn(entity);
            onChange.accept(rows.remove(room), null);
        }
    }

    /** Removes it, unless it has been put again since it had this version. */
    void remove(String room, long version) {
        Entity entity = entities.get(room);
        if (entity != null && stored(entity).version() == version) {
            remove(room);
        }
    }

    /** Some rooms that have been silent for too long, with their versions. They count as heard from now. */
    Map<String, Long> takeSilent(int most, Instant now) {
        Map<String, Long> silent = new LinkedHashMap<>();
        while (silent.size() < most && !due.isEmpty() && due.first().atMs() < now.toEpochMilli()) {
            String room = due.first().room();
            long version = stored(requireNonNull(entities.get(room))).version();
            store(requireNonNull(rows.get(room)), version, now);
            silent.put(room, version);
        }
        return silent;
    }
}
