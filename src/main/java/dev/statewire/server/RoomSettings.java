package dev.statewire.server;

import io.smallrye.config.ConfigMapping;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** The settings under {@code statewire.rooms}. */
@ConfigMapping(prefix = "statewire.rooms")
public interface RoomSettings {
    /** The pages on other hosts that may connect, or {@code *}. */
    Optional<List<String>> origins();

    /** The threads that rooms share; one for each processor when unset. */
    OptionalInt threads();
}
