package dev.statewire.transport.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a WebSocket's upgrade asks of a raw endpoint, where no hello follows it. {@code docs/raw.md} explains each part.
 *
 * @param text whether messages that are UTF-8 are to come as text
 * @param channels whether each binary message begins with its channel's id
 * @param ready whether an empty message is to say that the client is in
 */
public record RawRequest(@Nullable String token, boolean text, boolean channels, boolean ready) {
    /** The query of {@link #ofClient}. */
    public static final String CLIENT_QUERY = "channels&ready";

    /** What the JVM client asks for. */
    public static RawRequest ofClient(@Nullable String token) {
        return new RawRequest(token, false, true, true);
    }

    /** Reads a query as it was sent, and an {@code Authorization} header. It passes over what it does not know. */
    public static RawRequest read(@Nullable String query, @Nullable String authorization) {
        Map<String, String> given = new HashMap<>();
        for (String part : (query == null ? "" : query).split("&", -1)) {
            String[] both = part.split("=", 2);
            given.put(both[0], both.length == 1 ? "" : both[1]);
        }
        String token = given.getOrDefault("token", "");
        return new RawRequest(
                token.isEmpty() ? Bearer.tokenIn(authorization) : decoded(token),
                isOn(given.get("text")),
                isOn(given.get("channels")),
                isOn(given.get("ready")));
    }

    /** A secret that is pasted into a URL often has a plus, and may have a percent sign that escapes nothing. */
    private static String decoded(String token) {
        try {
            return URLDecoder.decode(token.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException notEscaped) {
            return token;
        }
    }

    private static boolean isOn(@Nullable String value) {
        return value != null && !value.equals("0") && !value.equalsIgnoreCase("false");
    }

    /** Whether it asks for nothing, as the upgrade of a session's client does. */
    public boolean isBare() {
        return token == null && !text && !channels && !ready;
    }

    @Override
    public String toString() {
        return "RawRequest";
    }
}
