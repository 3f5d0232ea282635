package dev.statewire.server.console;

import io.smallrye.config.ConfigMapping;
import java.util.Optional;

/** The settings under {@code statewire.console}. */
@ConfigMapping(prefix = "statewire.console")
public interface ConsoleSettings {
    /** The admin credential. Without it the console is off, except in demo and dev mode. */
    Optional<String> token();
}
