package dev.statewire.store;

import dev.statewire.endpoint.Address;
import dev.statewire.store.Sleepers.Position;
import dev.statewire.store.Sleepers.Sleeper;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;

/** The sleeping rooms of a {@link MemoryStorage}. Of two that wake together, the one that fell asleep first comes first. */
final class MemorySleepIndex implements SleepIndex {
    private static final Comparator<Position> ORDER =
            Comparator.comparingLong(Position::wakeAtMs).thenComparingLong(Position::tie);

    private final Map<Address, Position> positions = new HashMap<>();
    private final Map<String, NavigableMap<Position, Address>> byEndpoint = new HashMap<>();
    private long lastTie;

    /** @param wakeAtMs {@link RoomStorage#AWAKE} for a room that does not sleep, or is gone */
    void set(Address address, long wakeAtMs) {
        Position was = positions.remove(address);
        if (was != null) {
            roomsOf(address.endpoint()).remove(was);
        }
        if (wakeAtMs != RoomStorage.AWAKE) {
            Position position = new Position(wakeAtMs, ++lastTie);
            positions.put(address, position);
            roomsOf(address.endpoint()).put(position, address);
        }
    }

    void clear() {
        positions.clear();
        byEndpoint.clear();
    }

    private NavigableMap<Position, Address> roomsOf(String endpoint) {
        return byEndpoint.computeIfAbsent(endpoint, first -> new TreeMap<>(ORDER));
    }

    /** With a loop, since a stream of the map's tail would count all of it first. */
    @Override
    public List<Sleeper> after(String endpoint, Position position, int limit) {
        List<Sleeper> found = new ArrayList<>();
        var rooms = roomsOf(endpoint).tailMap(position, false).entrySet().iterator();
        while (found.size() < limit && rooms.hasNext()) {
            Map.Entry<Position, Address> room = rooms.next();
            found.add(new Sleeper(room.getValue(), room.getKey()));
        }
        return found;
    }

    @Override
    public int count(String endpoint, int atMost) {
        return Math.min(atMost, roomsOf(endpoint).size());
    }

    @Override
    public OptionalLong wakeAtMs(Address address) {
        Position position = positions.get(address);
        return position == null ? OptionalLong.empty() : OptionalLong.of(position.wakeAtMs());
    }
}
