package dev.statewire.store;

import dev.statewire.endpoint.Address;
import dev.statewire.store.Sleepers.Position;
import dev.statewire.store.Sleepers.Sleeper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Reads the index {@code rooms_by_wake_time}. A room's id breaks ties. */
record SqliteSleepIndex(Sqlite database) implements SleepIndex {
    private static final String ROOMS = "SELECT path, wake_at, id FROM rooms WHERE endpoint = ? AND ";
    private static final Sqlite.Row<Sleeper> SLEEPER =
            row -> new Sleeper(Address.parse(row.getString(1)), new Position(row.getLong(2), row.getLong(3)));

    /** In two steps, since for one condition on both columns SQLite would read all the rooms of that millisecond. */
    @Override
    public List<Sleeper> after(String endpoint, Position position, int limit) throws IOException {
        String tied = ROOMS + "wake_at = ? AND id > ? ORDER BY id LIMIT ?";
        String later = ROOMS + "wake_at > ? ORDER BY wake_at, id LIMIT ?";
        List<Sleeper> found =
                new ArrayList<>(database.query(SLEEPER, tied, endpoint, position.wakeAtMs(), position.tie(), limit));
        found.addAll(database.query(SLEEPER, later, endpoint, position.wakeAtMs(), limit - found.size()));
        return found;
    }

    @Override
    public int count(String endpoint, int atMost) throws IOException {
        String sql = "SELECT count(*) FROM (SELECT 1 FROM rooms WHERE endpoint = ? AND wake_at > ? LIMIT ?)";
        return database.query(row -> row.getInt(1), sql, endpoint, RoomStorage.AWAKE, atMost)
                .get(0);
    }

    @Override
    public OptionalLong wakeAtMs(Address address) throws IOException {
        String sql = "SELECT wake_at FROM rooms WHERE path = ? AND wake_at > ?";
        return database.query(row -> row.getLong(1), sql, address.path(), RoomStorage.AWAKE).stream()
                .mapToLong(Long::longValue)
                .findFirst();
    }
}
