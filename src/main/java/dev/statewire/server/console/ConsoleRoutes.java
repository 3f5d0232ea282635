package dev.statewire.server.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Lazy;
import dev.statewire.internal.Text;
import dev.statewire.room.RoomReport;
import dev.statewire.server.http.Requests;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The console's API as HTTP: routes, parameters and errors. The beans that it names do the work. */
@Singleton
final class ConsoleRoutes {
    private static final int MAX_PAGE = 200;
    private static final Supplier<ObjectMapper> JSON =
            new Lazy<>(() -> Json.mapper().copy().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE));

    private final Console console;
    private final RoomControl rooms;
    private final StoredRooms stored;
    private final Queues queues;
    private final Endpoints endpoints;
    private final Controls controls;

    /** Behind one route, since every request to the server is tried against each route in turn. */
    private final Map<String, Function<RoutingContext, CompletableFuture<?>>> actions = new HashMap<>();

    ConsoleRoutes(
            Console console,
            RoomControl rooms,
            StoredRooms stored,
            Queues queues,
            Endpoints endpoints,
            Controls controls) {
        this.rooms = rooms;
        this.console = console;
        this.stored = stored;
        this.queues = queues;
        this.endpoints = endpoints;
        this.controls = controls;
    }

    void install(@Observes Router router) {
        router.route(ConsoleGate.API + "*").order(ConsoleGate.ORDER + 2).handler(this::handle);
        get("overview", context -> done(console.overview()));
        get("endpoints", context -> done(endpoints.describe()));
        get(
                "rooms",
                context -> rooms.rooms(
                        text(context, "endpoint"),
                        text(context, "q"),
                        number(context, "offset", 0),
                        page(context, "limit")));
        get("store", context -> stored.summary());
        get("sleeping", this::sleeping);
        get("queues", context -> queues.list());
        get(
                "room",
                context -> rooms.inspect(
                        new Address(text(context, "endpoint"), text(context, "name")),
                        new RoomReport.Query(
                                text(context, "q"),
                                number(context, "offset", 0),
                                page(context, "limit"),
                                number(context, "entity_offset", 0),
                                page(context, "entity_limit"))));

        post("check-feed", body -> console.checkFeed());
        post("kick", body -> rooms.kick(address(body), body.path("member").asText()));
        post("close", body -> rooms.close(address(body)));
        if (controls.isDev()) {
            post("reset", body -> rooms.reset(address(body)));
        }
        if (controls.isDemo()) {
            post(
                    "publish",
                    body -> console.publish(
                            body.path("kind").asText(), body.path("speed").asInt(160)));
        }
        if (controls.isTrial()) {
            post(
                    "cut",
                    body -> console.linkOf(address(body), body.path("member").asText())
                            .thenAccept(ImpairedLink::cut));
            post(
                    "impair",
                    body -> console.linkOf(address(body), body.path("member").asText())
                            .thenAccept(link -> link.impair(
                                    body.path("latency_ms").asInt(),
                                    body.path("loss").asDouble())));
        }
    }

    private CompletableFuture<StoredRooms.Page> sleeping(RoutingContext context) {
        String endpoint = text(context, "endpoint");
        String name = text(context, "name");
        return name.isEmpty()
                ? stored.page(endpoint, text(context, "q"), text(context, "after"), page(context, "limit"))
                : stored.find(new Address(endpoint, name));
    }

    private static CompletableFuture<Object> done(Object value) {
        return CompletableFuture.completedFuture(value);
    }

    private void get(String name, Function<RoutingContext, CompletableFuture<?>> answer) {
        actions.put("GET " + ConsoleGate.API + name, answer);
    }

    private void post(String name, Function<JsonNode, CompletableFuture<Void>> action) {
        actions.put("POST " + ConsoleGate.API + name, context -> {
            Buffer body = context.body().buffer();
            try {
                return action.apply(JSON.get().readTree(Text.decode(body == null ? new byte[0] : body.getBytes())));
            } catch (IOException e) {
                throw new IllegalArgumentException("the body is not JSON: " + Json.problem(e));
            }
        });
    }

    private void handle(RoutingContext context) {
        var work = actions.get(context.request().method().name() + " " + Requests.pathBelowRoot(context));
        if (work == null) {
            ConsoleGate.refuse(context, 404, "the console has no such action");
            return;
        }
        Future.fromCompletionStage(
                        CompletableFuture.completedFuture(context).thenCompose(work::apply),
                        context.vertx().getOrCreateContext())
                .onSuccess(value -> send(context, value))
                .onFailure(failure -> fail(context, failure));
    }

    private static void send(RoutingContext context, @Nullable Object value) {
        if (value == null) {
            context.response().setStatusCode(204).end();
        } else {
            context.response()
                    .putHeader("Content-Type", "application/json")
                    .putHeader("Cache-Control", "no-store")
                    .end(JSON.get().valueToTree(value).toString());
        }
    }

    private static void fail(RoutingContext context, Throwable failure) {
        if (Causes.find(failure, NoSuchElementException.class).isPresent()) {
            ConsoleGate.refuse(context, 404, Causes.describe(failure));
        } else if (Causes.find(failure, IllegalArgumentException.class).isPresent()) {
            ConsoleGate.refuse(context, 400, Causes.describe(failure));
        } else {
            ConsoleGate.refuse(
                    context, 503, "the store or another node cannot answer just now: " + Causes.describe(failure));
        }
    }

    private static Address address(JsonNode body) {
        return new Address(body.path("endpoint").asText(), body.path("room").asText());
    }

    private static String text(RoutingContext context, String name) {
        return context.request().getParam(name, "");
    }

    private static int page(RoutingContext context, String name) {
        return Math.min(MAX_PAGE, number(context, name, 50));
    }

    private static int number(RoutingContext context, String name, int usual) {
        String text = text(context, name);
        if (!text.matches("\\d{0,9}")) {
            throw new IllegalArgumentException(name + " must be a whole number, not " + Text.quoted(text));
        }
        return text.isEmpty() ? usual : Integer.parseInt(text);
    }
}
