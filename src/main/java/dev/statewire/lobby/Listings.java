package dev.statewire.lobby;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.lobby.LobbyProtocol.PutListing;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.lang.reflect.Type;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A lobby's rows. Each is an entity, so a change stores one row. Used on the lobby's thread. */
final class Listings {
    /**
     * Its name is stored.
     *
     * @param listing as JSON
     * @param heardMs when its room was last known to exist
     */
    record Stored(String listing, long version, long heardMs) {}

    private static final Type LISTING = new TypeReference<Listing<JsonNode>>() {}.getType();

    private final World world;
    private final BiConsumer<@Nullable Row, @Nullable Row> onChange;
    private final Map<String, Row> rows = new HashMap<>();
    /** The longest unheard first. */
    private final Map<String, Entity> entities = new LinkedHashMap<>();

    /** @param onChange hears of a row as it was and as it is */
    Listings(World world, BiConsumer<@Nullable Row, @Nullable Row> onChange) {
        this.world = world;
        this.onChange = onChange;
        world.declare(Stored.class);
    }

    void restore() {
        world.with(Stored.class).stream()
                .sorted(Comparator.comparingLong(entity -> stored(entity).heardMs()))
                .forEach(entity -> {
                    Row row = new Row(Json.parse(stored(entity).listing(), LISTING));
                    rows.put(row.listing().room(), row);
                    entities.put(row.listing().room(), entity);
                });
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
        store(
                room,
                entity == null ? world.spawn() : entity,
                new Stored(Json.text(row.listing()), put.version(), now.toEpochMilli()));
        if (!row.equals(before)) {
            rows.put(room, row);
            onChange.accept(before, row);
        }
    }

    private void store(String room, Entity entity, Stored stored) {
        world.set(entity, stored);
        entities.remove(room);
        entities.put(room, entity);
    }

    void remove(String room) {
        Entity entity = entities.remove(room);
        if (entity != null) {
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

    /** Some rooms that have been silent since before that time, with their versions. They count as heard from now. */
    Map<String, Long> takeSilent(Instant since, int most, Instant now) {
        Map<String, Long> silent = new LinkedHashMap<>();
        entities.entrySet().stream()
                .takeWhile(each -> stored(each.getValue()).heardMs() < since.toEpochMilli())
                .limit(most)
                .map(Map.Entry::getKey)
                .toList()
                .forEach(room -> {
                    Entity entity = requireNonNull(entities.get(room));
                    Stored was = stored(entity);
                    store(room, entity, new Stored(was.listing(), was.version(), now.toEpochMilli()));
                    silent.put(room, was.version());
                });
        return silent;
    }
}
