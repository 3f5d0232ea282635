package dev.statewire.server;

import static dev.statewire.server.http.Responses.refuse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Codec;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.internal.RateLimits;
import dev.statewire.internal.Text;
import dev.statewire.room.Guests;
import dev.statewire.room.RoomServer;
import dev.statewire.server.http.ClientRoute;
import dev.statewire.server.http.Requests;
import dev.statewire.server.http.Responses;
import dev.statewire.session.Guest;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.settings.SettingException;
import dev.statewire.transport.internal.Strangers;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.netty.util.NetUtil;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** {@code POST /statewire/guests}: makes a guest, or confirms or renames one. There is no such route unless guests are let in. */
@Singleton
final class GuestRoute implements ClientRoute {
    private static final String PATH = "/statewire/guests";
    private static final int MAX_BODY_BYTES = 4096;
    /** Ahead of Quarkus's own authentication. */
    private static final int ORDER = -1000;

    /** @param token of a guest that exists */
    private record Wish(@Nullable String name, @Nullable String token) {}

    private final RoomServer server;
    private final WebSocketTransport origins;
    private final int perMinute;
    private final RateLimits newGuests;

    GuestRoute(RoomServer server, WebSocketTransport origins, AuthSettings auth) {
        if (auth.guestsPerMinute() < 1) {
            throw new SettingException("statewire.auth.guests-per-minute", "must be at least 1");
        }
        this.server = server;
        this.origins = origins;
        this.perMinute = auth.guestsPerMinute();
        this.newGuests = new RateLimits(perMinute, InstantSource.system());
    }

    @Override
    public void install(@Observes Router router) {
        server.guests().ifPresent(guests -> {
            router.route(PATH).order(ORDER - 1).handler(this::checkOrigin);
            router.post(PATH)
                    .order(ORDER)
                    .handler(Requests.smallBody(MAX_BODY_BYTES))
                    .handler(context -> signIn(context, guests))
                    .failureHandler(
                            failed -> refuse(failed, Code.MALFORMED.because("the body must be JSON of at most 4 KiB")));
        });
    }

    /** The pages that may connect may sign in too. */
    private void checkOrigin(RoutingContext context) {
        String origin = context.request().getHeader("Origin");
        if (origin != null && !origins.admits(origin, Requests.host(context.request()))) {
            refuse(context, Code.FORBIDDEN.because("pages from " + Text.quoted(origin) + " may not connect"));
            return;
        } else if (origin != null) {
            context.response()
                    .putHeader("Access-Control-Allow-Origin", origin)
                    .putHeader("Access-Control-Allow-Headers", "Content-Type")
                    .putHeader("Vary", "Origin");
        }
        if (context.request().method().equals(HttpMethod.OPTIONS)) {
            context.response().setStatusCode(204).end();
        } else {
            context.next();
        }
    }

    private void signIn(RoutingContext context, Guests guests) {
        Wish wish;
        try {
            byte[] body = Requests.jsonBody(context);
            wish = (Wish) Codec.json().decode(body, 0, body.length, Wish.class);
        } catch (IOException e) {
            refuse(context, Code.MALFORMED.because("expected {\"name\":...}: " + Json.problem(e)));
            return;
        }
        String token = wish.token();
        String name = wish.name();
        if (token != null) {
            Responses.onContext(context, guests.verify(token))
                    .onSuccess(known ->
                            respond(context, name == null ? completedFuture(known) : guests.rename(token, name)))
                    .onFailure(failure -> refuse(context, reasonOf(failure, Code.UNAUTHORIZED)));
        } else if (newGuests.take(sourceOf(context.request()))) {
            respond(context, guests.create(name));
        } else {
            context.response().putHeader("Retry-After", String.valueOf(Math.max(1, 60 / perMinute)));
            refuse(
                    context,
                    429,
                    Code.UNAVAILABLE.because("this address is at its limit of " + perMinute + " new guests a minute"));
        }
    }

    /** Quarkus takes the address from a proxy's headers if it is set to. */
    private static Object sourceOf(HttpServerRequest request) {
        String host = request.remoteAddress() == null
                ? ""
                : String.valueOf(request.remoteAddress().host());
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return Strangers.sourceOf(literal == null ? Requests.peer(request) : new InetSocketAddress(literal, 0));
    }

    private static void respond(RoutingContext context, CompletableFuture<Guest> outcome) {
        Responses.onContext(context, outcome)
                .onSuccess(guest -> Responses.json(context, 200, Json.bytes(guest)))
                .onFailure(failure -> refuse(context, reasonOf(failure, Code.REFUSED)));
    }

    private static Reason reasonOf(Throwable failure, Code ifRefused) {
        return Causes.find(failure, Refusal.class)
                .map(refusal -> ifRefused.because(String.valueOf(refusal.getMessage())))
                .orElseGet(() -> Code.UNAVAILABLE.because("the server cannot reach its store just now"));
    }
}
