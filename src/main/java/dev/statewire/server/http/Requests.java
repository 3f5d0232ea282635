package dev.statewire.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Text;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a request the same in any version of HTTP, behind a proxy, and below a root path. */
public final class Requests {
    /** How long a small body has to arrive. */
    private static final int BODY_MS = 10_000;

    private Requests() {}

    /** As the client named it, with any port. Quarkus takes it from a proxy's headers if it is set to. */
    public static @Nullable String host(HttpServerRequest request) {
        HostAndPort named = request.authority();
        return named == null ? null : named.port() < 0 ? named.host() : named.host() + ":" + named.port();
    }

    /** The credential in {@code Authorization}; null if there is no such header. */
    public static @Nullable String bearer(HttpServerRequest request) {
        String header = request.getHeader("Authorization");
        return header == null ? null : header.replaceFirst("(?i)^Bearer +", "");
    }

    /** The other end of the connection, whatever a proxy's headers say. */
    public static @Nullable SocketAddress peer(HttpServerRequest request) {
        return Internals.channelOf(request.connection()).remoteAddress();
    }

    /** Without {@code quarkus.http.root-path}. */
    public static String pathBelowRoot(RoutingContext context) {
        return belowRoot(context, context.normalizedPath());
    }

    /** The same, as it was sent. */
    static String rawPathBelowRoot(RoutingContext context) {
        return belowRoot(context, context.request().path());
    }

    private static String belowRoot(RoutingContext context, String path) {
        String root = Objects.requireNonNullElse(context.mountPoint(), "").replaceFirst("/$", "");
        return path.startsWith(root) ? path.substring(root.length()) : path;
    }

    /** The body as UTF-8, though it came with a byte-order mark or as UTF-16. An empty one is an empty object. */
    public static byte[] jsonBody(RoutingContext context) throws IOException {
        Buffer body = context.body().buffer();
        String text = body == null ? "" : Text.decodeExactly(body.getBytes());
        return (text.isBlank() ? "{}" : text).getBytes(UTF_8);
    }

    /** Reads a body of at most this size. One that does not come in time is given up. */
    public static Handler<RoutingContext> smallBody(int maxBytes) {
        BodyHandler reader = BodyHandler.create(false).setBodyLimit(maxBytes).setMergeFormAttributes(false);
        return context -> {
            long timer = context.vertx().setTimer(BODY_MS, late -> {
                if (!context.request().isEnded()) {
                    context.response().reset();
                }
            });
            context.addEndHandler(ended -> context.vertx().cancelTimer(timer));
            reader.handle(context);
        };
    }
}
