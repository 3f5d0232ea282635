package dev.statewire.cluster;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.time.Duration;
import java.util.Optional;

/** The settings under {@code statewire.cluster}. */
@ConfigMapping(prefix = "statewire.cluster")
public interface ClusterSettings {
    /** Makes this server a node of the cluster on that Redis. */
    Optional<String> redisUrl();

    /** Keeps clusters on one Redis apart. */
    @WithDefault("statewire")
    String name();

    /** How long a node owns its rooms without a word to Redis. */
    @WithDefault("3s")
    Duration lease();

    /** How many of Redis's replicas must have a commit before it counts. */
    @WithDefault("0")
    int minReplicas();

    /** Where other nodes connect; 0 takes any that is free. */
    @WithDefault("0")
    int port();

    /** The host at which they reach it; its own address when unset. */
    Optional<String> address();
}
