package dev.statewire.server;

import dev.statewire.internal.AtomicFile;
import dev.statewire.store.SqliteStorage;
import dev.statewire.update.polling.StateFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Copies a data directory, as it is at one moment, while its server runs. */
@Command(
        name = "backup",
        mixinStandardHelpOptions = true,
        description = "Copy a single server's data, while it runs, to a new data directory.")
public final class BackupCommand implements Runnable {
    @Parameters(paramLabel = "TARGET", description = "The directory to make.")
    Path target = Path.of("");

    @Option(
            names = "--data-dir",
            defaultValue = "${sys:statewire.data-dir:-${env:STATEWIRE_DATA_DIR:-data}}",
            description = "The server's (default: ${DEFAULT-VALUE}).")
    Path source = Path.of("");

    @Override
    public void run() {
        if (Files.exists(target)) {
            throw new IllegalArgumentException(target + " exists already");
        }
        try {
            SqliteStorage.backUp(source.resolve(RoomService.ROOMS), target.resolve(RoomService.ROOMS));
            Path feed = source.resolve(StateFile.NAME);
            if (Files.exists(feed)) {
                AtomicFile.replace(target.resolve(StateFile.NAME), Files.readAllBytes(feed));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        System.out.println("Copied " + source + " to " + target);
    }
}
