package dev.statewire.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.AtomicFile;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Rooms that have a file each: those that release 0.1.0 saved, and those that are set aside. A file is named by a hash,
 * since clients choose rooms' names.
 */
record RoomFiles(Path directory) {
    private static final System.Logger LOG = System.getLogger("dev.statewire.store");
    private static final String SUFFIX = ".room";
    private static final int BATCH_BYTES = 8 << 20;

    /** Stores rooms, so that a power cut would not undo it. */
    @FunctionalInterface
    interface Taker {
        void take(List<RoomStorage.Save> rooms) throws IOException;
    }

    /** Gives the taker every room in the directory. Each file goes only after that, so a crash loses none. */
    void takeOver(Taker taker) throws IOException {
        List<Path> files;
        try (Stream<Path> listed = Files.list(directory)) {
            files = listed.filter(Files::isRegularFile).sorted().toList();
        }
        Map<Path, RoomStorage.Save> batch = new LinkedHashMap<>();
        long batchBytes = 0;
        for (Path file : files) {
            if (file.toString().endsWith(SUFFIX + AtomicFile.UNFINISHED)) {
                Files.delete(file);
            } else if (file.toString().endsWith(SUFFIX)) {
                batchBytes += Files.size(file);
                read(file).ifPresent(room -> batch.put(file, room));
            }
            if (batchBytes > BATCH_BYTES) {
                hand(batch, taker);
                batchBytes = 0;
            }
        }
        hand(batch, taker);
    }

    private void hand(Map<Path, RoomStorage.Save> batch, Taker taker) throws IOException {
        if (!batch.isEmpty()) {
            taker.take(List.copyOf(batch.values()));
            for (Path file : batch.keySet()) {
                Files.delete(file);
            }
            AtomicFile.syncDirectory(directory); // Or a file could come back, and replace a room that has moved on.
            LOG.log(Level.INFO, "Took " + batch.size() + " rooms over from their files in " + directory);
            batch.clear();
        }
    }

    private Optional<RoomStorage.Save> read(Path file) throws IOException {
        boolean isTooLarge = Files.size(file) > Checkpoint.MAX_BYTES;
        byte[] bytes = isTooLarge ? new byte[0] : Files.readAllBytes(file);
        long writtenMs = Files.getLastModifiedTime(file).toMillis();
        try {
            if (isTooLarge) {
                throw new IOException("it is larger than any room");
            }
            StoredRoom room = StoredRoom.read(bytes);
            Address address = room.checkpoint().address();
            if (!file.getFileName().toString().equals(nameOf(address))) {
                throw new IOException("it holds " + address + ", whose file is " + nameOf(address));
            }
            return Optional.of(new RoomStorage.Save(address, room.number(), bytes, writtenMs));
        } catch (IOException damaged) {
            Path aside = Files.move(file, aside(file.getFileName().toString()));
            LOG.log(
                    Level.ERROR,
                    Text.escaped("A checkpoint cannot be loaded: " + damaged.getMessage() + ". It is set aside as "
                            + aside));
            return Optional.empty();
        }
    }

    /** Gives the file's name. */
    String setAside(Address address, byte[] room) throws IOException {
        Path aside = aside(nameOf(address));
        AtomicFile.replace(aside, room);
        return aside.toString();
    }

    private Path aside(String name) throws IOException {
        Path folder = Files.createDirectories(directory.resolve("set-aside"));
        for (int copy = 1; ; copy++) {
            if (Files.notExists(folder.resolve(name + "." + copy))) {
                return folder.resolve(name + "." + copy);
            }
        }
    }

    private static String nameOf(Address address) {
        return address.endpoint() + "-"
                + Sha256.hex(address.path().getBytes(US_ASCII)).substring(0, 32) + SUFFIX;
    }
}
