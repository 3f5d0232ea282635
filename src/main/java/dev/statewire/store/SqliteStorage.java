package dev.statewire.store;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.AtomicFile;
import dev.statewire.internal.DirectoryLock;
import dev.statewire.internal.Text;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A directory with one database for all rooms. */
public final class SqliteStorage implements RoomStorage {
    private static final System.Logger LOG = System.getLogger("dev.statewire.store");
    private static final String FILE = "rooms.db";

    /** More than the commits that fit in {@link Checkpoint#MAX_BYTES}, so no two of a room share a slot. */
    private static final long SLOTS = 1 << 24;

    private static final String ROOM = "(SELECT id FROM rooms WHERE path = ?1)";
    private static final String ITS_SLOTS =
            "slot >= " + ROOM + " * " + SLOTS + " AND slot < (" + ROOM + " + 1) * " + SLOTS;

    private final Path directory;
    private final Duration abandonAfter;
    private final RoomFiles files;

    /** Both are null unless it is open. */
    private volatile @Nullable Closeable lock;

    private volatile @Nullable Sqlite database;

    /** A room that no server of this directory can run is deleted once it is {@code abandonAfter} old. */
    public SqliteStorage(Path directory, Duration abandonAfter) {
        this.directory = directory;
        this.abandonAfter = abandonAfter;
        this.files = new RoomFiles(directory);
    }

    private Sqlite database() throws IOException {
        Sqlite open = database;
        if (open == null) {
            throw new IOException("the store is closed");
        }
        return open;
    }

    @Override
    public void open(Set<String> endpoints, long nowMs) throws IOException {
        lock = DirectoryLock.take(directory, "rooms.lock");
        try {
            database = new Sqlite(directory.resolve(FILE));
            Schema.upgrade(database(), directory.resolve(FILE));
            files.takeOver(this::takeIn);
            deleteAbandoned(endpoints, nowMs - abandonAfter.toMillis());
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** A file is either what an interrupted start took in already, or was put here since, and then counts. */
    private void takeIn(List<Save> rooms) throws IOException {
        List<Write> batch = new ArrayList<>();
        for (Save room : rooms) {
            byte[] present = read(room.address()).map(Entry::bytes).orElse(null);
            if (present != null && !Arrays.equals(present, room.checkpoint())) {
                LOG.log(
                        Level.ERROR,
                        Text.escaped("The room " + room.address() + " is both in a file and in the database."
                                + " The file counts, and the other copy is set aside as "
                                + files.setAside(room.address(), present)));
            }
            batch.addAll(List.of(new Delete(room.address()), room));
        }
        write(batch);
    }

    /** A sleeping room counts from when it should have woken. */
    private void deleteAbandoned(Set<String> served, long beforeMs) throws IOException {
        String next = "SELECT endpoint FROM rooms WHERE endpoint > ? ORDER BY endpoint LIMIT 1";
        for (List<String> found = List.of("");
                !found.isEmpty();
                found = database().query(row -> row.getString(1), next, found.get(0))) {
            String endpoint = found.get(0);
            List<Write> old = served.contains(endpoint)
                    ? List.of()
                    : database()
                            .query(
                                    row -> new Delete(Address.parse(row.getString(1))),
                                    "SELECT path FROM rooms WHERE endpoint = ? AND wake_at < ? AND written_at < ?",
                                    endpoint,
                                    beforeMs,
                                    beforeMs);
            if (!old.isEmpty()) {
                write(old);
                LOG.log(
                        Level.INFO,
                        "Deleted " + old.size() + " rooms of the endpoint " + endpoint + ", which is no longer served");
            }
        }
    }

    @Override
    public void close() throws IOException {
        try (Closeable held = lock;
                Sqlite open = database) {
            lock = null;
            database = null;
        }
    }

    @Override
    public Optional<Entry> read(Address address) throws IOException {
        StoredRoom.requireReadable(number(
                "SELECT total(length(bytes)) + (SELECT total(length(bytes)) FROM commits WHERE " + ITS_SLOTS
                        + ") FROM checkpoints WHERE room = " + ROOM,
                address.path()));
        List<Entry> found = database()
                .query(
                        row -> new Entry(row.getBytes(1), row.getLong(2), new LinkedHashMap<>()),
                        "SELECT bytes, wake_at FROM rooms JOIN checkpoints ON room = id WHERE path = ?",
                        address.path());
        if (found.isEmpty()) {
            return Optional.empty();
        }
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        all.writeBytes(found.get(0).bytes());
        // Sorted here, since SQLite would need a temporary file for a long log.
        database()
                .query(
                        row -> new Append(address, row.getLong(1), row.getBytes(2)),
                        "SELECT number, bytes FROM commits WHERE " + ITS_SLOTS,
                        address.path())
                .stream()
                .sorted(Comparator.comparingLong(Append::number))
                .forEach(append -> all.writeBytes(append.commit()));
        Map<String, Long> charges = found.get(0).charges();
        database()
                .query(
                        row -> Map.entry(row.getString(1), row.getLong(2)),
                        "SELECT identity, bytes FROM charges WHERE room = " + ROOM,
                        address.path())
                .forEach(charge -> charges.put(charge.getKey(), charge.getValue()));
        return Optional.of(new Entry(all.toByteArray(), found.get(0).wakeAtMs(), charges));
    }

    @Override
    public RoomStore.Usage usage(String identity) throws IOException {
        long pageBytes = number("PRAGMA page_size");
        long fileBytes = pageBytes * number("PRAGMA page_count");
        // A file system that does not tell its size has no usable space either.
        File disk = directory.toFile();
        return new RoomStore.Usage(
                number("SELECT sum(bytes) FROM charges WHERE identity = ?", identity),
                fileBytes - pageBytes * number("PRAGMA freelist_count"),
                disk.getTotalSpace() == 0 ? Long.MAX_VALUE : fileBytes + disk.getUsableSpace());
    }

    @Override
    public String secret(String offered) throws IOException {
        database().update("INSERT OR IGNORE INTO secret VALUES (1, ?)", offered);
        return database()
                .query(row -> row.getString(1), "SELECT value FROM secret")
                .get(0);
    }

    private long number(String sql, Object... values) throws IOException {
        return database().query(row -> row.getLong(1), sql, values).get(0);
    }

    @Override
    public void write(List<Write> batch) throws IOException {
        Sqlite open = database();
        open.transaction(() -> {
            for (Write write : batch) {
                apply(open, write);
            }
        });
    }

    private static void apply(Sqlite to, Write write) throws IOException {
        String path = write.address().path();
        if (write instanceof Append append) {
            int stored = to.update(
                    "INSERT OR REPLACE INTO commits SELECT id * " + SLOTS + " + ?2 % " + SLOTS
                            + ", ?2, ?3 FROM rooms WHERE path = ?1",
                    path,
                    append.number(),
                    append.commit());
            if (stored == 0) {
                throw new IOException("the room " + write.address() + " has no checkpoint for a commit to follow");
            }
        } else if (write instanceof Save save) {
            int isLater = to.update(
                    "INSERT INTO rooms VALUES (NULL, ?1, ?2, ?3, ?4, ?5) ON CONFLICT (path)"
                            + " DO UPDATE SET number = ?3, written_at = ?4, wake_at = ?5 WHERE number <= ?3",
                    path,
                    save.address().endpoint(),
                    save.number(),
                    save.nowMs(),
                    AWAKE);
            if (isLater > 0) {
                to.update("DELETE FROM commits WHERE " + ITS_SLOTS + " AND number <= ?2", path, save.number());
                to.update("INSERT OR REPLACE INTO checkpoints VALUES (" + ROOM + ", ?2)", path, save.checkpoint());
            }
        } else if (write instanceof Sleep sleep) {
            to.update("UPDATE rooms SET wake_at = ? WHERE path = ?", sleep.wakeAtMs(), path);
        } else if (write instanceof Charge charge) {
            for (Map.Entry<String, Long> each : charge.byIdentity().entrySet()) {
                if (each.getValue() == 0) {
                    to.update("DELETE FROM charges WHERE room = " + ROOM + " AND identity = ?2", path, each.getKey());
                } else {
                    to.update(
                            "INSERT OR REPLACE INTO charges SELECT id, ?2, ?3 FROM rooms WHERE path = ?1",
                            path,
                            each.getKey(),
                            each.getValue());
                }
            }
        } else {
            to.update("DELETE FROM charges WHERE room = " + ROOM, path);
            to.update("DELETE FROM commits WHERE " + ITS_SLOTS, path);
            to.update("DELETE FROM checkpoints WHERE room = " + ROOM, path);
            to.update("DELETE FROM rooms WHERE path = ?", path);
        }
    }

    @Override
    public String setAside(Address address) throws IOException {
        String where = files.setAside(address, read(address).map(Entry::bytes).orElse(new byte[0]));
        write(List.of(new Delete(address)));
        return where;
    }

    @Override
    public List<Address> waking(String endpoint, long fromMs, long toMs, int limit) throws IOException {
        return database()
                .query(
                        row -> Address.parse(row.getString(1)),
                        "SELECT path FROM rooms WHERE endpoint = ? AND wake_at BETWEEN ? AND ? ORDER BY wake_at LIMIT ?",
                        endpoint,
                        fromMs,
                        toMs,
                        limit);
    }

    @Override
    public OptionalLong nextWakeMs(String endpoint, long afterMs) throws IOException {
        String sql = "SELECT wake_at FROM rooms WHERE endpoint = ? AND wake_at > ? ORDER BY wake_at LIMIT 1";
        return database().query(row -> row.getLong(1), sql, endpoint, afterMs).stream()
                .mapToLong(Long::longValue)
                .findFirst();
    }

    @Override
    public SleepIndex sleepIndex() throws IOException {
        return new SqliteSleepIndex(database());
    }

    /** Copies the rooms in one directory, as they are at one moment, into another. A server may be running on the first. */
    public static void backUp(Path directory, Path target) throws IOException {
        if (!Files.isRegularFile(directory.resolve(FILE))) {
            throw new IOException(directory + " holds no " + FILE);
        }
        Path unfinished = Files.createDirectories(target).resolve(FILE + AtomicFile.UNFINISHED);
        try (Sqlite source = new Sqlite(directory.resolve(FILE))) {
            source.update("VACUUM INTO ?", unfinished.toAbsolutePath().toString());
        }
        Files.move(unfinished, target.resolve(FILE));
        AtomicFile.syncDirectory(target);
    }
}
