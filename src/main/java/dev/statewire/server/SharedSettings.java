package dev.statewire.server;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.time.Duration;
import java.util.Optional;

/** The settings under {@code statewire.shared}. */
@ConfigMapping(prefix = "statewire.shared")
public interface SharedSettings {
    /** Whether the built-in endpoint {@code shared} is served. */
    @WithDefault("false")
    boolean enabled();

    @WithDefault("256")
    int seats();

    @WithDefault("100")
    int entitiesPerMember();

    @WithDefault("10000")
    int entitiesPerRoom();

    /** Of one entity's components, and of one relayed event, as JSON. */
    @WithDefault("4096")
    int maxBytes();

    /** How long a room outlives its last member. When unset, one that holds anything sleeps for {@link #keepAsleep}. */
    Optional<Duration> keepEmpty();

    /** How long such a room then sleeps; 30 days when both are unset. */
    Optional<Duration> keepAsleep();
}
