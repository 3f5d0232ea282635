package dev.statewire.room.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.session.internal.SessionState;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A member's session, as a checkpoint holds it. */
public record SavedSession(Keys keys, SessionState state, List<Rewind> rewinds) {
    /**
     * What proves that a later hello is from this session's client.
     *
     * @param key from the hello that made the session, with its generation; null for a client with no key
     */
    public record Keys(String secret, @Nullable String key, long generation) {
        boolean hasKey(@Nullable String offered) {
            return offered != null && offered.equals(key);
        }

        boolean hasSecret(String offered) {
            return MessageDigest.isEqual(offered.getBytes(UTF_8), secret.getBytes(UTF_8));
        }
    }

    /**
     * A crash, for a client that last saw an epoch before this one.
     *
     * @param numbers the last message on each channel that still counts
     * @param quiet whether the room had shown nothing ahead of its commits
     */
    public record Rewind(long epoch, long tick, Map<Integer, Long> numbers, boolean quiet) {
        Map<Integer, Long> limit(Map<Integer, Long> received) {
            Map<Integer, Long> counted = new HashMap<>(received);
            counted.replaceAll((channel, number) -> Math.min(number, numbers.getOrDefault(channel, 0L)));
            return counted;
        }
    }
}
