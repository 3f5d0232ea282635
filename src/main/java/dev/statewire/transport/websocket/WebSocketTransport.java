package dev.statewire.transport.websocket;

import dev.statewire.internal.Internal;
import dev.statewire.internal.Text;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.TableTransport;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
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

    private final List<String> origins;

    /** Admits programs, and pages from this server. */
    public WebSocketTransport() {
        this(List.of());
    }

    /**
     * Admits programs, pages from this server, and pages from these origins.
     *
     * @param origins such as {@code https://example.com}; or {@code *} for all
     */
    public WebSocketTransport(Collection<String> origins) {
        this.origins = origins.stream().map(WebSocketTransport::normal).toList();
    }

    /** Answers an upgrade request, whose headers {@code header} gives by name. */
    @Internal
    public Answer answer(Function<String, @Nullable String> header) {
        String key = header.apply("Sec-WebSocket-Key");
        if (!"websocket".equalsIgnoreCase(header.apply("Upgrade"))
                || !"13".equals(header.apply("Sec-WebSocket-Version"))
                || key == null) {
            return refusal(426, "This address takes WebSocket connections only");
        }
        String origin = header.apply("Origin");
        if (origin != null && !admits(origin, header.apply("Host"))) {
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

    private static Answer refusal(int status, String why) {
        return new Answer(
                status, Map.of("Content-Type", "text/plain; charset=utf-8", "Sec-WebSocket-Version", "13"), why + "\n");
    }

    /** Whether a page may connect. The scheme is not compared with the host's: behind a proxy it is not known. */
    @Internal
    public boolean admits(String page, @Nullable String host) {
        String origin = normal(page);
        return origins.contains("*")
                || origins.contains(origin)
                || (host != null
                        && (origin.equals(normal("http://" + host)) || origin.equals(normal("https://" + host))));
    }

    private static String normal(String origin) {
        String plain = origin.strip().toLowerCase(Locale.ROOT).replaceFirst("/$", "");
        return plain.replaceFirst(plain.startsWith("https:") ? ":443$" : ":80$", "");
    }

    /** Takes a socket over, on its own thread, once the 101 has been written. Every handler but TLS is removed. */
    @SuppressWarnings("FutureReturnValueIgnored")
    @Internal
    public void adopt(Channel socket, String path) {
        LinkLimits limits = links.limits();
        List<ChannelHandler> http = Upgrade.httpHandlers(socket);
        if (limits == null || !socket.isActive()) {
            http.forEach(socket.pipeline()::remove); // The HTTP server has let go, and must not hear of the close.
            socket.close();
            return;
        }
        WebSocketLink link = WebSocketLink.install(socket, true, path, limits, links::remove);
        http.forEach(socket.pipeline()::remove);
        links.add(link);
    }
}
