package dev.statewire.transport.websocket;

import dev.statewire.internal.Internal;
import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.Text;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.RawRequest;
import dev.statewire.transport.internal.TableTransport;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.util.AttributeKey;
import java.nio.channels.WritableByteChannel;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * WebSocket links, taken over from an HTTP server: Quarkus's, or a {@link WebSocketServer}. The server asks
 * {@link #answer} about each upgrade request, sends that answer, and on 101 calls {@link #adopt}.
 */
public final class WebSocketTransport extends TableTransport {
    /** An HTTP response. */
    @Internal
    public record Answer(int status, Map<String, String> headers, String body) {
        public boolean upgrades() {
            return status == 101;
        }
    }

    /** What lies below a Netty socket, if its server gives that. A link then writes to it directly, which costs less. */
    @Internal
    public static final AttributeKey<WritableByteChannel> KERNEL_SOCKET =
            AttributeKey.valueOf("statewire.kernel-socket");

    /** Among the origins, it stands for every page that comes from the browser's own machine. */
    public static final String LOOPBACK = "loopback";

    private static final Pattern LOOPBACK_PAGE =
            Pattern.compile("https?://(([a-z0-9.-]+\\.)?localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d{1,5})?");
    private static final Pattern KEY = Pattern.compile("[A-Za-z0-9+/]{22}==");

    private final List<String> origins;
    private final LogThrottle refusedPages =
            new LogThrottle(System.getLogger("dev.statewire.transport"), InstantSource.system());

    /** Admits programs, and pages from this server. */
    public WebSocketTransport() {
        this(List.of());
    }

    /**
     * Admits programs, pages from this server, and pages from these origins.
     *
     * @param origins such as {@code https://example.com}; {@code loopback} for those on any port of the browser's own machine; or
     *     {@code *} for all
     */
    public WebSocketTransport(Collection<String> origins) {
        this.origins = origins.stream().map(WebSocketTransport::normal).toList();
    }

    /**
     * Answers a request, whose headers {@code header} gives by name.
     *
     * @param host as the client named it; null if it named none
     */
    @Internal
    public Answer answer(boolean isGetOfHttp11, @Nullable String host, Function<String, @Nullable String> header) {
        String key = header.apply("Sec-WebSocket-Key");
        String origin = header.apply("Origin");
        if (!lists(header.apply("Upgrade"), "websocket")) {
            return refusal(
                    426, "This address takes WebSocket connections only. A proxy must pass on Upgrade and Connection");
        } else if (!isGetOfHttp11 || host == null || !lists(header.apply("Connection"), "upgrade")) {
            return refusal(400, "An upgrade needs GET, HTTP/1.1, a Host, and Connection: Upgrade");
        } else if (!"13".equals(header.apply("Sec-WebSocket-Version"))) {
            return refusal(426, "Sec-WebSocket-Version must be 13");
        } else if (key == null || !KEY.matcher(key).matches()) {
            return refusal(400, "Sec-WebSocket-Key must be 16 bytes in base64");
        } else if (origin != null && !admits(origin, host)) {
            return refusal(403, "Pages from " + Text.quoted(origin) + " may not connect");
        }
        if (links.limits() == null) {
            return refusal(503, "The real-time server is stopped");
        }
        return new Answer(
                101,
                Map.of("Upgrade", "websocket", "Connection", "Upgrade", "Sec-WebSocket-Accept", Upgrade.accept(key)),
                "");
    }

    private static boolean lists(@Nullable String header, String word) {
        return header != null && Stream.of(header.split(",")).map(String::strip).anyMatch(word::equalsIgnoreCase);
    }

    private static Answer refusal(int status, String why) {
        return new Answer(
                status, Map.of("Content-Type", "text/plain; charset=utf-8", "Sec-WebSocket-Version", "13"), why + "\n");
    }

    /** Whether a page may connect; if not, the log says so. Schemes are not compared: behind a proxy ours is not known. */
    @Internal
    public boolean admits(String page, @Nullable String host) {
        String origin = normal(page);
        boolean admitted = origins.contains("*")
                || (origins.contains(LOOPBACK) && LOOPBACK_PAGE.matcher(origin).matches())
                || origins.contains(origin)
                || (host != null
                        && (origin.equals(normal("http://" + host)) || origin.equals(normal("https://" + host))));
        if (!admitted) {
            refusedPages.warn(
                    () -> "Refused a page from " + Text.quoted(page) + ", which asked for the host " + Text.quoted(host)
                            + ". If the page is yours, add it to statewire.rooms.origins; if a proxy has changed the host or its port, have it send X-Forwarded-Host, and set quarkus.http.proxy.proxy-address-forwarding and .enable-forwarded-host");
        }
        return admitted;
    }

    private static String normal(String origin) {
        String plain = origin.strip().toLowerCase(Locale.ROOT).replaceFirst("/$", "");
        return plain.replaceFirst(plain.startsWith("https:") ? ":443$" : ":80$", "");
    }

    /** Takes a socket over, on its own thread, once the 101 has been written. Every handler but TLS is removed. */
    @Internal
    public void adopt(Channel socket, String path) {
        adopt(socket, path, null);
    }

    /** The same for a client that may join a raw endpoint with this request, unless it is null. */
    @SuppressWarnings("FutureReturnValueIgnored")
    @Internal
    public void adopt(Channel socket, String path, @Nullable RawRequest request) {
        LinkLimits limits = links.limits();
        List<ChannelHandler> http = Upgrade.httpHandlers(socket);
        if (limits == null || !socket.isActive()) {
            http.forEach(socket.pipeline()::remove); // The HTTP server has let go, and must not hear of the close.
            socket.close();
            return;
        }
        WebSocketLink link = WebSocketLink.install(socket, true, path, limits, links::remove);
        http.forEach(socket.pipeline()::remove);
        link.setRawRequest(request);
        links.add(link);
    }
}
