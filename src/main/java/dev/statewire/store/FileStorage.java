package dev.statewire.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.AtomicFile;
import dev.statewire.internal.DirectoryLock;
import dev.statewire.internal.Sha256;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A directory with one file for each room, named by a hash, since clients choose rooms' names. */
public final class FileStorage implements CheckpointStorage {
    private static final System.Logger LOG = System.getLogger("dev.statewire.store");
    private static final String SUFFIX = ".room";

    private final Path directory;
    private final Duration abandonAfter;

    /** Null unless it is open. */
    private volatile @Nullable Closeable lock;

    public FileStorage(Path directory, Duration abandonAfter) {
        this.directory = directory;
        this.abandonAfter = abandonAfter;
    }

    @Override
    public List<Address> open() throws IOException {
        lock = DirectoryLock.take(directory, "rooms.lock");
        List<Path> files;
        try (Stream<Path> listed = Files.list(directory)) {
            files = listed.filter(Files::isRegularFile).sorted().toList();
        }
        List<Address> rooms = new ArrayList<>();
        for (Path file : files) {
            if (file.toString().endsWith(SUFFIX)) {
                addressIn(file).ifPresent(rooms::add);
            } else if (file.toString().endsWith(SUFFIX + AtomicFile.UNFINISHED)) {
                Files.delete(file);
            }
        }
        return rooms;
    }

    private Optional<Address> addressIn(Path file) throws IOException {
        byte[] bytes = bytesOf(file);
        try {
            Address address = Checkpoint.read(bytes).address();
            if (!file.equals(fileOf(address))) {
                throw new IOException("it holds " + address + ", whose file is "
                        + fileOf(address).getFileName());
            }
            return Optional.of(address);
        } catch (IOException damaged) {
            LOG.log(
                    Level.ERROR,
                    "A checkpoint cannot be loaded: " + damaged.getMessage() + ". It is set aside as "
                            + setAside(file));
            return Optional.empty();
        }
    }

    @Override
    public void close() throws IOException {
        Closeable held = lock;
        lock = null;
        if (held != null) {
            held.close();
        }
    }

    @Override
    public byte @Nullable [] read(Address address) throws IOException {
        try {
            return bytesOf(fileOf(address));
        } catch (NoSuchFileException none) {
            return null;
        }
    }

    private static byte[] bytesOf(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(Checkpoint.MAX_BYTES);
        }
    }

    @Override
    public void write(Address address, byte[] checkpoint) throws IOException {
        AtomicFile.replace(fileOf(address), checkpoint);
    }

    @Override
    public void delete(Address address) throws IOException {
        Files.deleteIfExists(fileOf(address));
    }

    @Override
    public String setAside(Address address) throws IOException {
        return setAside(fileOf(address));
    }

    private String setAside(Path file) throws IOException {
        Path aside = Files.createDirectories(directory.resolve("set-aside"));
        for (int copy = 1; ; copy++) {
            Path target = aside.resolve(file.getFileName() + "." + copy);
            if (Files.notExists(target)) {
                return Files.move(file, target).toString();
            }
        }
    }

    @Override
    public void deleteIfAbandoned(Address address) throws IOException {
        Instant written = Files.getLastModifiedTime(fileOf(address)).toInstant();
        if (written.plus(abandonAfter).isBefore(Instant.now())) {
            delete(address);
            LOG.log(Level.INFO, "Deleted the room " + address + ", whose endpoint is no longer served");
        }
    }

    private Path fileOf(Address address) {
        String hash = Sha256.hex(address.path().getBytes(US_ASCII)).substring(0, 32);
        return directory.resolve(address.endpoint() + "-" + hash + SUFFIX);
    }
}
