package dev.statewire.server;

import static dev.statewire.server.http.Responses.refuse;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.RoomCode;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.room.Backend;
import dev.statewire.room.NewRoom;
import dev.statewire.room.RoomServer;
import dev.statewire.room.SendTo;
import dev.statewire.server.http.Requests;
import dev.statewire.server.http.Responses;
import dev.statewire.session.Call;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.settings.SettingException;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The {@link Backend} over HTTP, for one in another language. There are no such routes unless its token is set. */
@Singleton
final class BackendRoutes {
    private static final String PATH = "/statewire/backend";
    private static final int MIN_TOKEN_CHARS = 16;
    private static final int MAX_PAGE = 1000;
    /** Ahead of Quarkus's own authentication, which would take the token for a broken JWT. */
    private static final int ORDER = -1000;

    private record Wish(
            @Nullable String name,
            @Nullable JsonNode options,
            @JsonProperty("private") boolean isPrivate) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    private record Shown(
            String endpoint,
            @Nullable String room,
            @Nullable String code,
            int players) {
        Shown(Address address, int players) {
            this(address.endpoint(), address.room(), RoomCode.of(address.room()).orElse(null), players);
        }
    }

    private record Page(int total, List<Shown> rooms) {}

    /** @param json null for no content */
    private record Result(int status, byte @Nullable [] json) {}

    @FunctionalInterface
    private interface Operation {
        CompletableFuture<Result> run(RoutingContext context, @Nullable String key) throws IOException;
    }

    private final Backend backend;
    private final Optional<String> token;
    private final int maxBytes;
    private final Codec codec;

    BackendRoutes(RoomServer server, BackendSettings settings, AuthSettings auth, ConfiguredLimits limits) {
        this.backend = server.backend();
        this.token = settings.token();
        this.maxBytes = limits.maxMessageBytes();
        this.codec = Codec.json().withMaxNesting(limits.nesting());
        if (token.filter(set -> set.length() < MIN_TOKEN_CHARS || auth.secret().equals(token))
                .isPresent()) {
            throw new SettingException(
                    "statewire.backend.token",
                    "needs at least " + MIN_TOKEN_CHARS + " characters, and must not be the clients' secret");
        }
    }

    void install(@Observes Router router) {
        if (token.isEmpty()) {
            return;
        }
        router.route(PATH + "/*").order(ORDER - 1).handler(this::authenticate);
        serve(router.get(PATH + "/rooms"), (context, key) -> list(context));
        serve(router.post(PATH + "/rooms/:endpoint"), this::create);
        serve(router.post(PATH + "/rooms/:endpoint/:room/calls/:type"), this::call);
        serve(router.post(PATH + "/players/:player/messages/:type"), this::send);
    }

    private void authenticate(RoutingContext context) {
        String offered = Requests.bearer(context.request());
        if (offered != null
                && MessageDigest.isEqual(
                        offered.getBytes(UTF_8), token.orElseThrow().getBytes(UTF_8))) {
            context.next();
        } else {
            refuse(context, Code.UNAUTHORIZED.because("the backend's token is needed"));
        }
    }

    private void serve(Route route, Operation operation) {
        route.order(ORDER)
                .handler(Requests.smallBody(maxBytes))
                .handler(context -> run(context, operation))
                .failureHandler(failed -> refuse(
                        failed,
                        failed.statusCode() == 413 ? 413 : 400,
                        Code.MALFORMED.because("the body must be JSON of at most " + maxBytes + " bytes")));
    }

    private static void run(RoutingContext context, Operation operation) {
        try {
            Responses.onContext(
                            context, operation.run(context, context.request().getHeader("Idempotency-Key")))
                    .onSuccess(result -> {
                        if (result.json() != null) {
                            Responses.json(context, result.status(), result.json());
                        } else if (!context.response().closed()) {
                            context.response().setStatusCode(result.status()).end();
                        }
                    })
                    .onFailure(failure -> refuse(context, reasonOf(failure)));
        } catch (IOException | IllegalArgumentException e) {
            refuse(context, Code.MALFORMED.because(Json.problem(e)));
        }
    }

    private static Reason reasonOf(Throwable failure) {
        return Causes.find(failure, Call.Failed.class)
                .map(failed -> (switch (failed.outcome()) {
                            case REJECTED -> Code.REFUSED;
                            case NOT_SENT -> Code.NO_ROOM;
                            default -> Code.TIMEOUT;
                        })
                        .because(String.valueOf(failed.getMessage())))
                .orElseGet(() -> Code.UNAVAILABLE.because(Causes.describe(failure)));
    }

    private CompletableFuture<Result> list(RoutingContext context) {
        String endpoint = context.request().getParam("endpoint");
        int offset = number(context, "offset", 0, Integer.MAX_VALUE);
        int limit = number(context, "limit", MAX_PAGE, MAX_PAGE);
        return backend.list().thenApply(all -> {
            List<Backend.Running> rooms = all.stream()
                    .filter(room ->
                            endpoint == null || room.address().endpoint().equals(endpoint))
                    .toList();
            List<Shown> page = rooms.stream()
                    .skip(offset)
                    .limit(limit)
                    .map(room -> new Shown(room.address(), room.players()))
                    .toList();
            return new Result(200, Json.bytes(new Page(rooms.size(), page)));
        });
    }

    private static int number(RoutingContext context, String name, int usual, int most) {
        String given = context.request().getParam(name, String.valueOf(usual));
        if (!given.matches("\\d{1,10}") || Long.parseLong(given) > most) {
            throw new IllegalArgumentException(name + " is a number from 0 to " + most);
        }
        return Integer.parseInt(given);
    }

    private CompletableFuture<Result> create(RoutingContext context, @Nullable String key) throws IOException {
        Wish wish = read(Requests.jsonBody(context), Wish.class);
        JsonNode options = wish.options() == null || wish.options().isNull() ? null : wish.options();
        return backend.create(new NewRoom(context.pathParam("endpoint"), wish.name(), options, wish.isPrivate()), key)
                .thenApply(room -> new Result(201, Json.bytes(new Shown(room, 0))));
    }

    private CompletableFuture<Result> call(RoutingContext context, @Nullable String key) throws IOException {
        byte[] body = Requests.jsonBody(context);
        read(body, JsonNode.class); // The room gets the text as it is, and so every digit of its numbers.
        Address room = new Address(context.pathParam("endpoint"), context.pathParam("room"));
        return backend.call(room, context.pathParam("type"), new String(body, UTF_8), key)
                .thenApply(reply -> reply.outcome() == Call.Outcome.ANSWERED
                        ? new Result(200, reply.text().getBytes(UTF_8))
                        : new Result(204, null));
    }

    private CompletableFuture<Result> send(RoutingContext context, @Nullable String key) throws IOException {
        SendTo order = new SendTo(
                context.pathParam("player"),
                context.pathParam("type"),
                read(Requests.jsonBody(context), JsonNode.class));
        return backend.send(order, key).thenApply(members -> new Result(200, Json.bytes(Map.of("members", members))));
    }

    private <T> T read(byte[] body, Class<T> type) throws IOException {
        return type.cast(codec.decode(body, 0, body.length, type));
    }
}
