package dev.statewire.server;

import dev.statewire.internal.AtomicFile;
import dev.statewire.settings.SettingsFiles;
import dev.statewire.store.SqliteStorage;
import dev.statewire.update.polling.StateFile;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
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

    @Option(names = "--data-dir", description = "The server's (default: the setting statewire.data-dir).")
    @Nullable
    Path dataDir;

    /** From where a server that is started here would take it. */
    private static Path configuredDataDir() {
        return Path.of(new SmallRyeConfigBuilder()
                .addDefaultSources()
                .withCustomizers(new SettingsFiles())
                .addDefaultInterceptors()
                .withProfile(System.getProperty(
                        "quarkus.profile", Objects.requireNonNullElse(System.getenv("QUARKUS_PROFILE"), "prod")))
                .build()
                .getOptionalValue("statewire.data-dir", String.class)
                .orElse("data"));
    }

    @Override
    public void run() {
        Path source = Objects.requireNonNullElseGet(dataDir, BackupCommand::configuredDataDir)
                .toAbsolutePath();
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
