package dev.statewire.demo;

import dev.statewire.session.Refusal;
import org.jspecify.annotations.Nullable;

/** The one rule for the names that people choose. */
final class Nicknames {
    private static final int MAX_CHARS = 40;

    private Nicknames() {}

    /** Throws a {@link Refusal}, which turns a joining member away. */
    static String checked(@Nullable String nickname) {
        if (nickname == null || nickname.isBlank() || nickname.length() > MAX_CHARS) {
            throw new Refusal("a nickname has 1 to " + MAX_CHARS + " characters");
        }
        return nickname;
    }
}
