package dev.statewire.update.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An http or https URL, split so that its secrets can be sent and not shown.
 *
 * @param origin scheme, host and port
 * @param query null without a question mark
 * @param authorization the header that stands for the URL's user and password; null without them
 */
public record FeedUrl(
        String origin,
        String path,
        @Nullable String query,
        @Nullable String authorization) {

    /** What browsers take as it is written, and {@link URI} does not. */
    private static final Pattern TO_ESCAPE = Pattern.compile("[ \"<>\\\\^`{|}]|%(?!\\p{XDigit}{2})");

    /** Throws {@link IllegalArgumentException}, with a message that does not repeat the URL's secrets. */
    public static FeedUrl parse(String text) {
        URI uri = uri(text);
        String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
        String authority = uri.getRawAuthority();
        if (!scheme.matches("https?") || authority == null) {
            throw new IllegalArgumentException("not an absolute URL that starts with https://");
        }
        int at = authority.lastIndexOf('@');
        String host = authority.substring(at + 1).toLowerCase(Locale.ROOT);
        URI origin = uri(scheme + "://" + host.replaceFirst(scheme.equals("https") ? ":443$" : ":80$", ""));
        if (origin.getHost() == null || origin.getPort() > 0xffff) {
            throw new IllegalArgumentException("not a valid host and port: " + Text.quoted(host));
        }
        return new FeedUrl(
                origin.toString(),
                uri.getRawPath().isEmpty() ? "/" : uri.getRawPath(),
                uri.getRawQuery(),
                at < 0 ? null : basic(authority.substring(0, at)));
    }

    private static URI uri(String text) {
        String escaped = TO_ESCAPE
                .matcher(text.strip())
                .replaceAll(found -> Matcher.quoteReplacement(
                        String.format("%%%02X", (int) found.group().charAt(0))));
        try {
            return new URI(new URI(escaped).toASCIIString());
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException("not a URL: " + e.getReason());
        }
    }

    private static String basic(String userInfo) {
        String pair = URLDecoder.decode(userInfo.replace("+", "%2B"), UTF_8) + (userInfo.contains(":") ? "" : ":");
        return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
    }

    /** Where a {@code Location} header leads. The password goes along only within the origin. */
    FeedUrl resolve(String location) {
        // URI.resolve would drop the path's last segment before a bare query.
        FeedUrl next = parse(toUri().resolve(uri(location.startsWith("?") ? path + location : location))
                .toString());
        return next.origin.equals(origin) && next.authorization == null
                ? new FeedUrl(origin, next.path, next.query, authorization)
                : next;
    }

    public boolean isSecure() {
        return origin.startsWith("https:");
    }

    URI toUri() {
        return URI.create(origin + path + (query == null ? "" : "?" + query));
    }

    /** Without the password and the query, which often holds a token. */
    @Override
    public String toString() {
        return Text.printable(origin + path) + (query == null ? "" : "?...");
    }
}
