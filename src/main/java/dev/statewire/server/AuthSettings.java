package dev.statewire.server;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.List;
import java.util.Optional;

/** The settings under {@code statewire.auth}. */
@ConfigMapping(prefix = "statewire.auth")
public interface AuthSettings {
    /** When unset: {@code secret} if there is one, {@code none} in demo and dev mode, and otherwise {@code closed}. */
    Optional<Mode> mode();

    /** What clients give as their token in the mode {@code secret}. */
    Optional<String> secret();

    /** Whether a session ends when its token expires, unless the client renews it. */
    @WithDefault("false")
    boolean endAtExpiry();

    /** Whether anyone may become a guest, whatever the mode. */
    @WithDefault("false")
    boolean guests();

    /** Where guests are admitted, as the claim {@code rooms} would say. */
    @WithDefault("*")
    List<String> guestRooms();

    /** How many one address may make, on each node. */
    @WithDefault("300")
    int guestsPerMinute();

    /** Who is let in. */
    enum Mode {
        CLOSED,
        NONE,
        SECRET,
        JWT
    }
}
