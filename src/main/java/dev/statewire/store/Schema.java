package dev.statewire.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The tables of {@code rooms.db}, and the way there from each earlier format. */
final class Schema {
    /**
     * What makes each format of the one before.
     *
     * <p>A room's checkpoint has a table of its own, so that falling asleep does not write it again. A commit's slot is its
     * room's id and the low bits of its number. So those of one room lie together, and trimming them leaves the pages of
     * other rooms alone. A key of two columns would do that too, but SQLite then keeps the bytes in the tree's inner pages.
     */
    private static final List<List<String>> STEPS = List.of(
            List.of(
                    "CREATE TABLE rooms (id INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, endpoint TEXT NOT NULL,"
                            + " number INTEGER NOT NULL, written_at INTEGER NOT NULL, wake_at INTEGER NOT NULL)",
                    "CREATE INDEX rooms_by_wake_time ON rooms (endpoint, wake_at)",
                    "CREATE TABLE checkpoints (room INTEGER PRIMARY KEY, bytes BLOB NOT NULL)",
                    "CREATE TABLE commits (slot INTEGER PRIMARY KEY, number INTEGER NOT NULL, bytes BLOB NOT NULL)"),
            List.of(
                    "CREATE TABLE charges (room INTEGER, identity TEXT, bytes INTEGER NOT NULL, PRIMARY KEY (room, identity)) WITHOUT ROWID",
                    "CREATE INDEX charges_by_identity ON charges (identity, bytes)"),
            List.of("CREATE TABLE secret (id INTEGER PRIMARY KEY CHECK (id = 1), value TEXT NOT NULL)"));

    private Schema() {}

    /** Refuses a newer format, and leaves it whole. */
    static void upgrade(Sqlite database, Path file) throws IOException {
        int format = database.query(row -> row.getInt(1), "PRAGMA user_version").get(0);
        if (format > STEPS.size()) {
            throw new IOException(file + " has format " + format + ", and this Statewire reads " + STEPS.size());
        } else if (format < STEPS.size()) {
            database.transaction(() -> {
                for (String statement :
                        STEPS.stream().skip(format).flatMap(List::stream).toList()) {
                    database.execute(statement);
                }
                database.execute("PRAGMA user_version = " + STEPS.size());
            });
        }
    }
}
