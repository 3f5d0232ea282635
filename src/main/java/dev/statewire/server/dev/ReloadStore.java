package dev.statewire.server.dev;

import io.quarkus.dev.console.DevConsoleManager;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Where rooms wait during a live reload: a temporary directory, which one run of dev mode keeps and no other finds. */
@Singleton
public final class ReloadStore {
    private static final String DIRECTORY = "statewire.reload-store";

    /** It outlives this bean, and any class of ours. */
    public Path directory() {
        Path known = DevConsoleManager.getGlobal(DIRECTORY);
        if (known == null) {
            try {
                known = Files.createTempDirectory("statewire-dev-");
            } catch (IOException e) {
                throw new UncheckedIOException("dev mode needs a temporary directory for its rooms", e);
            }
            known.toFile().deleteOnExit();
            DevConsoleManager.setGlobal(DIRECTORY, known);
        }
        return known;
    }

    /** A reload cannot be told from the last stop, so the deleting is left to the JVM's exit. */
    @PreDestroy
    void stopped() {
        Path used = DevConsoleManager.getGlobal(DIRECTORY);
        File[] files = used == null ? null : used.toFile().listFiles();
        if (files != null) {
            Stream.of(files).forEach(File::deleteOnExit);
        }
    }
}
