package dev.statewire.store;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteJDBCLoader;

/** One connection to a SQLite file, in WAL mode and fully synced. Used by one thread at a time. */
final class Sqlite implements Closeable {
    private static final String LIBRARY_FOLDER = "org.sqlite.tmpdir";

    /** A log that one large write has stretched is cut back to this. */
    private static final int MAX_IDLE_WAL_BYTES = 8 << 20;

    @FunctionalInterface
    interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    @FunctionalInterface
    interface Work {
        void run() throws IOException;
    }

    private final Path file;
    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    /** Makes the file if there is none. */
    Sqlite(Path file) throws IOException {
        this.file = file.toAbsolutePath();
        loadLibrary(requireNonNull(this.file.getParent()));
        SQLiteConfig config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.enableFullSync(true);
        config.setJournalSizeLimit(MAX_IDLE_WAL_BYTES);
        config.setGetGeneratedKeys(false);
        try {
            connection = config.createConnection("jdbc:sqlite:" + this.file.toUri());
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /**
     * The driver unpacks its library, and would leave a copy behind at each crash. So it gets a folder that goes at once:
     * a temporary one, or, where nothing may be written or run from there, one beside the database.
     */
    private static synchronized void loadLibrary(Path beside) throws IOException {
        if (System.getProperty(LIBRARY_FOLDER) != null) {
            return;
        }
        IOException failure = new IOException(
                "cannot load SQLite's library; set " + LIBRARY_FOLDER + " to a folder that it can run from");
        for (Path parent : List.of(Path.of(System.getProperty("java.io.tmpdir")), beside)) {
            try {
                loadLibraryFrom(Files.createTempDirectory(parent, "sqlite"));
                return;
            } catch (Exception | LinkageError e) {
                failure.addSuppressed(e);
            }
        }
        throw failure;
    }

    private static void loadLibraryFrom(Path folder) throws Exception {
        System.setProperty(LIBRARY_FOLDER, folder.toString());
        try {
            SQLiteJDBCLoader.initialize();
        } finally {
            System.clearProperty(LIBRARY_FOLDER);
            try (Stream<Path> unpacked = Files.list(folder)) {
                // Windows keeps a library that is in use.
                Stream.concat(unpacked, Stream.of(folder))
                        .forEach(path -> path.toFile().delete());
            }
        }
    }

    /** For a statement that is run once. */
    void execute(String sql) throws IOException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** Gives the number of rows that it changed. */
    int update(String sql, Object... values) throws IOException {
        try {
            PreparedStatement statement = prepare(sql, values);
            int changed = statement.executeUpdate();
            statement.clearParameters();
            return changed;
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    <T> List<T> query(Row<T> reader, String sql, Object... values) throws IOException {
        try (ResultSet rows = prepare(sql, values).executeQuery()) {
            List<T> all = new ArrayList<>();
            while (rows.next()) {
                all.add(reader.read(rows));
            }
            return all;
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    private PreparedStatement prepare(String sql, Object... values) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }

    void transaction(Work work) throws IOException {
        try {
            update("BEGIN IMMEDIATE");
            work.run();
            update("COMMIT");
        } catch (IOException | RuntimeException failure) {
            try {
                update("ROLLBACK");
            } catch (IOException alreadyRolledBack) {
                failure.addSuppressed(alreadyRolledBack);
            }
            throw failure;
        }
    }

    /** The driver ends a statement that has failed, so all are prepared anew. */
    private IOException failure(SQLException cause) {
        IOException failure = new IOException(file + ": " + cause.getMessage());
        for (PreparedStatement statement : statements.values()) {
            try {
                statement.close();
            } catch (SQLException e) {
                failure.addSuppressed(e);
            }
        }
        statements.clear();
        return failure;
    }

    @Override
    public void close() throws IOException {
        try {
            connection.close();
        } catch (SQLException e) {
            throw failure(e);
        }
    }
}
