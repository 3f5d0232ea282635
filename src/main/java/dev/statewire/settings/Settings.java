package dev.statewire.settings;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The settings directly under {@code statewire}. */
@ConfigMapping(prefix = "statewire")
public interface Settings {
    /** What this process is for. The command sets it. */
    @WithDefault("serve")
    Mode mode();

    /** Where state is stored. */
    @WithDefault("data")
    Path dataDir();

    /** Whether {@code GET /} is ours. It is read when the application is built. */
    @WithDefault("true")
    boolean serveInfo();

    /** Where dev mode, and the command {@code dev.statewire.Types}, write a TypeScript module for each endpoint. */
    Optional<Path> typescriptDir();

    /** The names that demo and dev mode answer to, beside those of loopback. */
    Optional<List<String>> hosts();

    /** One for each command. */
    enum Mode {
        /** Checks itself against the mock feed and exits. Stores nothing. */
        RUN,
        /** The long-running service. */
        SERVE,
        /** Serves on loopback with the mock as feed. Stores nothing, unless checkpoints are enabled. */
        DEMO
    }
}
