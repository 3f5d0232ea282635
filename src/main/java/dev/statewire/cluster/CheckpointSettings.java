package dev.statewire.cluster;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.time.Duration;
import java.util.Optional;

/** The settings under {@code statewire.checkpoints}. */
@ConfigMapping(prefix = "statewire.checkpoints")
public interface CheckpointSettings {
    /** Whether a single server saves its rooms. When unset it does, but not in tests, and in dev mode only for a reload. */
    Optional<Boolean> enabled();

    /** How long a change that nobody waits for stays unsaved, and the least time between two checkpoints of a room. */
    @WithDefault("1s")
    Duration interval();

    /** How long a room is kept that no server can run. */
    @WithDefault("7d")
    Duration abandonAfter();
}
