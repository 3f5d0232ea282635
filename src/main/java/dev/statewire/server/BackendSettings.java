package dev.statewire.server;

import io.smallrye.config.ConfigMapping;
import java.util.Optional;

/** The settings under {@code statewire.backend}. */
@ConfigMapping(prefix = "statewire.backend")
public interface BackendSettings {
    /** The credential for the routes under {@code /statewire/backend/}, which exist only if it is set. */
    Optional<String> token();
}
