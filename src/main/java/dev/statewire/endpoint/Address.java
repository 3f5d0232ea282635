package dev.statewire.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Internal;
import dev.statewire.internal.Text;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a client asks to join.
 *
 * @param room null for any room with a free seat
 */
public record Address(String endpoint, @Nullable String room) {
    /** What every {@link #path} starts with. */
    public static final String PREFIX = "/ws/";
    /** The longest name of a room, in code points. */
    public static final int MAX_ROOM_CHARS = 128;

    /** What follows a dot is the role of a {@linkplain Endpoint#companion companion}. */
    private static final Pattern ENDPOINT = Pattern.compile("[A-Za-z0-9_-]{1,64}(\\.[a-z]{1,16})?");

    /**
     * Checks both names.
     *
     * @throws IllegalArgumentException naming the rule that a name breaks
     */
    public Address {
        if (!ENDPOINT.matcher(endpoint).matches()) {
            throw badEndpoint(endpoint);
        }
        if (room != null && !isRoomName(room)) {
            throw new IllegalArgumentException("a room's name is 1 to " + MAX_ROOM_CHARS
                    + " visible characters other than /, not " + Text.quoted(room));
        }
    }

    private static IllegalArgumentException badEndpoint(String name) {
        return new IllegalArgumentException(
                "an endpoint's name is 1 to 64 letters, digits, _ or -, not " + Text.quoted(name));
    }

    /** Only a companion's name has a dot. */
    static String plainName(String endpoint) {
        if (endpoint.contains(".")) {
            throw badEndpoint(endpoint);
        }
        return endpoint;
    }

    /** The endpoint that this one is a {@linkplain Endpoint#companion companion} of, or else itself. */
    public String mainEndpoint() {
        int dot = endpoint.indexOf('.');
        return dot < 0 ? endpoint : endpoint.substring(0, dot);
    }

    /** The {@linkplain RoomOptions#poolOf pool} that ends the name of a room which the server has named; or nothing. */
    @Internal
    public String pool() {
        return room == null ? "" : RoomOptions.poolIn(room);
    }

    private static boolean isRoomName(String room) {
        return !room.isBlank()
                && !room.equals(".")
                && !room.equals("..")
                && room.codePoints().count() <= MAX_ROOM_CHARS
                && room.codePoints().noneMatch(c -> c == '/' || c == '\uFFFD' || isHidden(c));
    }

    // The two joiners are part of ordinary emoji and of Persian words.
    private static boolean isHidden(int codePoint) {
        return Text.isInvisible(codePoint) && codePoint != 0x200c && codePoint != 0x200d;
    }

    /** Reads {@link #path}, still percent-encoded. */
    public static Address parse(String path) {
        if (!path.startsWith(PREFIX)) {
            throw new IllegalArgumentException("a path starts with " + PREFIX + ", not " + Text.quoted(path));
        }
        String[] parts = path.substring(PREFIX.length()).replaceFirst("/$", "").split("/", 2);
        return new Address(parts[0], parts.length == 1 ? null : URLDecoder.decode(parts[1].replace("+", "%2B"), UTF_8));
    }

    /** What stands for the endpoint in a path, unchecked; empty if nothing does. */
    @Internal
    public static String endpointIn(String path) {
        return path.startsWith(PREFIX) ? path.substring(PREFIX.length()).split("/", 2)[0] : "";
    }

    /** The URL's path, percent-encoded: {@code /ws/chat/lobby}, or {@code /ws/chat} for any room. */
    public String path() {
        return PREFIX
                + endpoint
                + (room == null ? "" : "/" + URLEncoder.encode(room, UTF_8).replace("+", "%20"));
    }

    /** The WebSocket URL on a server given by its http, https, ws or wss URL, which may have a path of its own. */
    public URI url(URI server) {
        return URI.create(webSocketBase(server) + path());
    }

    /** A server's URL as ws or wss, with no slash at its end. */
    @Internal
    public static String webSocketBase(URI server) {
        String scheme = String.valueOf(server.getScheme()).toLowerCase(Locale.ROOT);
        if (!scheme.matches("https?|wss?") || server.getHost() == null) {
            throw new IllegalArgumentException("a server's URL starts with http://, https://, ws:// or wss://");
        }
        return (scheme.matches("https|wss") ? "wss://" : "ws://")
                + server.getRawAuthority()
                + server.getRawPath().replaceFirst("/$", "");
    }

    @Override
    public String toString() {
        return room == null ? endpoint : endpoint + "/" + room;
    }
}
