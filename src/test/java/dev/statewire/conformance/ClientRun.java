package dev.statewire.conformance;

import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.Vectors;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.endpoint.Address;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.Link;
import dev.statewire.world.RandomStream;
import java.net.ConnectException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** Plays one script to the JVM client, as the network and the server. */
final class ClientRun {
    private static final int FRAME_MS = 200;
    private static final int DIAL_MS = 15_000;
    private static final Duration QUIET = Duration.ofSeconds(1);
    /** A client may tell of these as soon as it knows, or when the server has had its say. */
    private static final Set<String> MAY_BE_EARLY = Set.of("closed", "checked");
    /** A script may spell a number as a string. */
    private static final Comparator<JsonNode> AS_TEXT = Comparator.comparing(JsonNode::asText);

    private record Dial(String path, CompletableFuture<Link> outcome) {}

    private final Simulation sim = new Simulation(1);
    private final Variables variables = new Variables();
    private final Deque<Dial> dials = new ArrayDeque<>();
    private final Application app;
    private ScriptedLink link = new ScriptedLink(sim.loop());
    private boolean offline;

    private ClientRun(String endpoint) {
        app = new Application(sim, endpoint, (loop, address, token, limits) -> dial(address));
    }

    static void play(Script script) {
        ClientRun run = new ClientRun(script.endpoint());
        script.play(run::step);
        run.sim.run(QUIET);
        assertThat(run.link.written).as(script.name()).isEmpty();
        assertThat(run.app.events).as(script.name()).isEmpty();
        assertThat(run.dials).as(script.name()).isEmpty();
    }

    private CompletableFuture<Link> dial(Address address) {
        if (offline) {
            return CompletableFuture.failedFuture(new ConnectException("offline"));
        }
        dials.add(new Dial(address.path(), new CompletableFuture<>()));
        return dials.getLast().outcome();
    }

    private void step(JsonNode step) {
        switch (step.fieldNames().next()) {
            case "client" -> expectFrame(step);
            case "sees" -> expectEvent(step);
            case "dial" -> expectDial(step.get("dial").asText());
            case "world" -> expectWorld(step);
            case "draws" -> expectDraws(step);
            case "room" -> {}
            default -> act(step);
        }
        sim.run(Duration.ZERO);
    }

    private void act(JsonNode step) {
        assertThat(link.written).as("frames that the script does not have").isEmpty();
        assertThat(app.events)
                .allMatch(event -> MAY_BE_EARLY.contains(event.get("sees").asText()));
        switch (step.fieldNames().next()) {
            case "app" -> app.act(step);
            case "message" -> link.receive(Frame.join(step.get("message")), !step.has("binary"));
            case "cut" -> link.cut();
            case "offline" -> {
                offline = true;
                sim.run(ofMillis(step.get("offline").asLong()));
                offline = false;
            }
            case "server" -> {
                link.receive(variables.write(step));
                if (Frame.wordsOf(step).equals("bye")) {
                    link.cut();
                }
            }
            default -> throw new IllegalArgumentException("there is no such step");
        }
    }

    private void advance(int ms, BooleanSupplier until) {
        for (int left = ms; left > 0 && !until.getAsBoolean(); left--) {
            sim.run(ofMillis(1));
        }
    }

    private void expectDial(String path) {
        advance(DIAL_MS, () -> !dials.isEmpty());
        assertThat(dials).extracting(Dial::path).containsExactly(path);
        link = new ScriptedLink(sim.loop());
        dials.remove().outcome().complete(link);
    }

    private void expectFrame(JsonNode step) {
        String words = Frame.wordsOf(step);
        if (words.startsWith("ack ")) {
            advance(FRAME_MS, () -> link.acks.containsValue(words));
            assertThat(link.acks).containsValue(words);
            return;
        }
        advance(step.path("withinMs").asInt(FRAME_MS), () -> !link.written.isEmpty());
        Frame frame = link.written.poll();
        assertThat(frame == null ? step.has("optional") : variables.matches(step, frame))
                .as("the client wrote %s", frame)
                .isTrue();
    }

    private void expectEvent(JsonNode step) {
        ObjectNode wanted = step.<ObjectNode>deepCopy().without("optional");
        Optional<ObjectNode> event = app.events.stream()
                .filter(seen -> seen.get("sees").equals(step.get("sees")))
                .limit(step.get("sees").asText().equals("message") ? 1 : Long.MAX_VALUE)
                .filter(seen -> wanted.propertyStream()
                        .allMatch(field -> field.getValue().equals(AS_TEXT, seen.path(field.getKey()))))
                .findFirst();
        assertThat(event.isPresent() || step.has("optional"))
                .as("the application saw %s", app.events)
                .isTrue();
        event.ifPresent(app.events::remove);
    }

    private void expectWorld(JsonNode step) {
        Map<String, Set<Record>> wanted = step.get("world")
                .propertyStream()
                .collect(toMap(Map.Entry::getKey, entity -> Set.copyOf(Endpoints.components(entity.getValue()))));
        assertThat(app.world().entities().stream()
                        .collect(toMap(entity -> String.valueOf(entity.entity().id()), ClientRun::componentsOf)))
                .isEqualTo(wanted);
        if (step.has("tick")) {
            assertThat(app.world().tick()).isEqualTo(step.get("tick").asLong());
        }
        if (step.has("despawned")) {
            assertThat(app.despawned)
                    .containsExactlyInAnyOrderElementsOf(Vectors.items(step.get("despawned"))
                            .map(JsonNode::asLong)
                            .toList());
        }
    }

    private static Set<Record> componentsOf(ReplicaEntity entity) {
        return Endpoints.COMPONENTS.stream()
                .<Record>flatMap(type -> entity.find(type).stream())
                .collect(Collectors.toSet());
    }

    private void expectDraws(JsonNode step) {
        RandomStream stream = app.stream(step);
        for (JsonNode draw : step.get("draws")) {
            assertThat(stream.nextInt(step.get("below").asInt())).isEqualTo(draw.asInt());
        }
    }
}
