package dev.statewire.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.client.Client;
import dev.statewire.client.Replica;
import dev.statewire.client.SeatKey;
import dev.statewire.client.State;
import dev.statewire.conformance.Endpoints.Cursor;
import dev.statewire.conformance.Endpoints.Message;
import dev.statewire.conformance.Endpoints.Twice;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.Dialer;
import dev.statewire.world.Commitment;
import dev.statewire.world.Entity;
import dev.statewire.world.RandomStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The scripts' application: it uses the client's public API alone, and notes what it sees. */
@SuppressWarnings("FutureReturnValueIgnored") // A future that fails leaves out an event that the script asks for.
final class Application {
    /** What it has seen, and no step has yet asked for. */
    final List<ObjectNode> events = new ArrayList<>();

    final List<Long> despawned = new ArrayList<>();

    private final Simulation sim;
    private final Client.Builder<Message, Message> builder;
    private String token = "ann";
    private Client<Message, Message> client;

    Application(Simulation sim, String endpoint, Dialer dialer) {
        this.sim = sim;
        builder = Client.builder(Endpoints.named(endpoint), dialer)
                .loop(sim.loop())
                .executor(sim.loop())
                .random(sim.random())
                .token(() -> token)
                .requestTimeout(Duration.ofMinutes(10));
    }

    /** Does an {@code app} step. */
    void act(JsonNode step) {
        token = step.path("token").asText(token);
        switch (step.get("app").asText()) {
            case "connect" -> connect(step.has("anyRoom") ? builder : builder.room("r"));
            case "reload" -> reload();
            case "send" -> send(Endpoints.message(step));
            case "request" -> request((Twice) Endpoints.message(step));
            case "check" -> world().check().thenAccept(found -> see("checked").put("same", found.isEmpty()));
            case "close" -> client.close();
            case "token" -> {}
            default -> throw new IllegalArgumentException("there is no such step");
        }
    }

    Replica world() {
        return client.world();
    }

    /** The one that a {@code draws} step names. */
    RandomStream stream(JsonNode step) {
        Optional<? extends RandomStream> stream = step.has("stream")
                ? world().random(step.get("stream").asText())
                : world().find(new Entity(step.get("commitment").asLong()))
                        .flatMap(holder -> holder.get(Commitment.class).verify());
        return stream.orElseThrow();
    }

    private void connect(Client.Builder<Message, Message> how) {
        client = how.build();
        client.onState(this::entered);
        client.on(
                Message.class,
                message ->
                        see("message", message).put("type", message.getClass().getSimpleName()));
        client.answer(Twice.class, twice -> {
            see("asked", twice);
            return twice.answer();
        });
        world().onDespawn(gone -> despawned.add(gone.entity().id()));
        client.onUndecodable(message -> see("undecodable").put("type", message.type()));
        client.onResume(() -> see("resumed"));
        client.onSessionLost(why -> see("lost").put("code", lower(why.code())));
        client.onRewind(tick -> see("rewound").put("tick", tick));
        client.onRelease(release ->
                see("release").put("version", release.version()).put("body", new String(release.body(), UTF_8)));
        client.connect();
    }

    private void reload() {
        SeatKey seat = client.seatKey().orElseThrow();
        client.close();
        sim.run(Duration.ZERO);
        events.clear();
        connect(builder.returnTo(seat));
    }

    private void entered(State state, Optional<Reason> why) {
        if (state == State.CONNECTED) {
            see("connected")
                    .put("id", client.id().orElseThrow())
                    .put("joined", client.room().orElseThrow());
        } else if (state == State.RECONNECTING || state == State.CLOSED) {
            see(lower(state))
                    .put("code", lower(why.orElseThrow().code()))
                    .put("reason", why.orElseThrow().message());
        }
    }

    private void send(Message message) {
        Delivery delivery = client.send(message);
        if (!(message instanceof Cursor)) {
            delivery.settled().thenAccept(status -> see(lower(status), message));
        }
    }

    private void request(Twice twice) {
        Call<Integer> call = client.request(twice);
        call.answer()
                .whenComplete((answer, failure) -> see(lower(call.outcome()), twice)
                        .put("answer", answer)
                        .put(
                                "reason",
                                failure == null
                                        ? null
                                        : Causes.find(failure, Call.Failed.class)
                                                .orElseThrow()
                                                .getMessage()));
    }

    private ObjectNode see(String what) {
        ObjectNode event = Json.mapper().createObjectNode().put("sees", what);
        events.add(event);
        return event;
    }

    private ObjectNode see(String what, Message message) {
        return see(what).set("json", Json.mapper().valueToTree(message));
    }

    private static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
