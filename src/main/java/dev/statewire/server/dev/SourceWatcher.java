package dev.statewire.server.dev;

import io.quarkus.dev.console.DevConsoleManager;
import io.quarkus.dev.spi.HotReplacementContext;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/**
 * Has Quarkus reload when a source is saved, which it would do only at the next HTTP request. Each start of the application
 * makes a watcher, and only that ends the last one: after a start that has failed, the next save must still be seen.
 */
final class SourceWatcher implements Runnable {
    private static final Logger LOG = Logger.getLogger(SourceWatcher.class);
    private static final String CURRENT = "statewire.source-watcher";
    private static final long POLL_MS = 200;

    private final HotReplacementContext quarkus;

    private SourceWatcher(HotReplacementContext quarkus) {
        this.quarkus = quarkus;
    }

    static void start(HotReplacementContext quarkus) {
        Thread thread = new Thread(new SourceWatcher(quarkus), "statewire-source-watcher");
        thread.setDaemon(true);
        DevConsoleManager.setGlobal(CURRENT, thread);
        thread.start();
    }

    @Override
    public void run() {
        long scanned = fingerprint();
        scan(false); // For what was saved during the start.
        for (long before = scanned; Thread.currentThread().equals(DevConsoleManager.getGlobal(CURRENT)); ) {
            try {
                Thread.sleep(POLL_MS);
            } catch (InterruptedException stopped) {
                return;
            }
            long now = fingerprint();
            // Only when they rest, since an editor may save several files, each in several steps.
            if (now != scanned && now == before) {
                scanned = now;
                // Quarkus would keep the errors of a file that has been deleted. It compiles any other again.
                quarkus.setRemoteProblem(null);
                scan(true);
            }
            before = now;
        }
    }

    /** @param retry whether to start again after a start that has failed, whatever has changed */
    private void scan(boolean retry) {
        try {
            quarkus.doScan(retry);
        } catch (Exception e) {
            LOG.warn("The sources could not be reloaded", e);
        }
    }

    /** Changes with any file's name, time or size. */
    private long fingerprint() {
        return Stream.concat(quarkus.getSourcesDir().stream(), quarkus.getResourcesDir().stream())
                .mapToLong(SourceWatcher::fingerprint)
                .sum();
    }

    private static long fingerprint(Path directory) {
        try (Stream<Path> files = Files.find(directory, Integer.MAX_VALUE, (file, is) -> !is.isDirectory())) {
            return files.map(Path::toFile)
                    .mapToLong(file -> (file.hashCode() | 1L) * (31 * file.lastModified() + file.length()))
                    .sum();
        } catch (IOException | UncheckedIOException absentOrChanging) {
            return 0;
        }
    }
}
