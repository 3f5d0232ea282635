package dev.statewire.server.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.server.AuthSettings;
import dev.statewire.server.http.Requests;
import dev.statewire.settings.SettingException;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides who reaches the console, its API and the demo pages. */
@Singleton
final class ConsoleGate {
    static final String API = "/api/console/";

    /** Ahead of Quarkus's own authentication, which would take the credential for a broken JWT. */
    static final int ORDER = -2000;

    private static final int MIN_TOKEN_CHARS = 16;
    private static final int MAX_BODY_BYTES = 4096;
    private static final String POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'";

    private final boolean demo;
    private final boolean open;
    private final byte @Nullable [] token;
    private final WebSocketTransport origins;

    ConsoleGate(ConsoleSettings console, AuthSettings auth, Controls controls, WebSocketTransport origins) {
        String given = console.token().orElse(null);
        if (given != null && (given.length() < MIN_TOKEN_CHARS || auth.secret().equals(Optional.of(given)))) {
            throw new SettingException(
                    "statewire.console.token",
                    "needs at least " + MIN_TOKEN_CHARS + " characters, and must not be the members' secret");
        }
        this.origins = origins;
        this.token = given == null ? null : given.getBytes(UTF_8);
        this.demo = controls.isDemo();
        this.open = given == null && controls.isTrial();
    }

    /** Whether anyone can use the console. */
    boolean isOn() {
        return open || token != null;
    }

    void install(@Observes Router router) {
        router.route("/console/*").order(ORDER).handler(context -> page(context, isOn()));
        router.route("/demo/*").order(ORDER).handler(context -> page(context, demo));
        router.route(API + "*").order(ORDER).handler(this::admit);
        router.post(API + "*").order(ORDER + 1).handler(Requests.smallBody(MAX_BODY_BYTES));
    }

    private static void page(RoutingContext context, boolean served) {
        String path = Requests.pathBelowRoot(context);
        if (!served) {
            context.response().setStatusCode(404).end();
        } else if (path.lastIndexOf('/') == 0) {
            // Relative, so that it holds behind a proxy that has taken a prefix off.
            String query = context.request().query();
            context.redirect(path.substring(1) + "/" + (query == null ? "" : "?" + query));
        } else {
            context.response()
                    .putHeader("Content-Security-Policy", POLICY)
                    .putHeader("X-Content-Type-Options", "nosniff");
            context.addHeadersEndHandler(sending -> context.response().putHeader("Cache-Control", "no-cache"));
            context.next();
        }
    }

    private void admit(RoutingContext context) {
        HttpServerRequest request = context.request();
        String origin = request.getHeader("Origin");
        String offered = Objects.requireNonNullElse(Requests.bearer(request), "");
        if (!isOn()) {
            refuse(context, 404, "the console is off: statewire.console.token is not set");
        } else if (!open && !MessageDigest.isEqual(offered.getBytes(UTF_8), token)) {
            context.response().putHeader("WWW-Authenticate", "Bearer");
            refuse(context, 401, "the console's token is needed");
        } else if (origin != null && !origins.admits(origin, Requests.host(request))) {
            refuse(context, 403, "pages from " + Text.quoted(origin) + " may not use the console");
        } else {
            context.next();
        }
    }

    static void refuse(RoutingContext context, int status, String reason) {
        context.response()
                .setStatusCode(status)
                .putHeader("Content-Type", "application/json")
                .end(Buffer.buffer(Json.bytes(Map.of("reason", reason))));
    }
}
