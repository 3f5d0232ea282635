package dev.statewire.endpoint;

import dev.statewire.internal.Internal;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The code of a private room: six letters and digits, none of which looks like another. The room is named after it. */
public final class RoomCode {
    private static final String SYMBOLS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ";
    private static final int LENGTH = 6;
    private static final String PREFIX = "private~";
    private static final Pattern NAME = Pattern.compile(PREFIX + "[" + SYMBOLS + "]{" + LENGTH + "}");

    private RoomCode() {}

    /** The code of the room with this name; empty unless it is private. */
    public static Optional<String> of(@Nullable String room) {
        return room != null && NAME.matcher(room).matches()
                ? Optional.of(room.substring(PREFIX.length()))
                : Optional.empty();
    }

    /** The name of the room with this code, as someone has typed it: case, spaces and dashes do not count. Empty if it is no code. */
    public static Optional<String> roomOf(String typed) {
        String room = PREFIX
                + Normalizer.normalize(typed, Normalizer.Form.NFKC)
                        .replaceAll("[\\s\\p{Pd}\\p{Cf}]", "")
                        .toUpperCase(Locale.ROOT);
        return of(room).map(code -> room);
    }

    /** The name of a private room, from a number that nobody can foresee. */
    @Internal
    public static String roomFrom(long random) {
        StringBuilder room = new StringBuilder(PREFIX);
        for (long rest = random >>> 1; room.length() < PREFIX.length() + LENGTH; rest /= SYMBOLS.length()) {
            room.append(SYMBOLS.charAt((int) (rest % SYMBOLS.length())));
        }
        return room.toString();
    }
}
