package dev.statewire.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.endpoint.Channel;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.Link;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/** Plays one script to the real server, as the client. */
final class ServerRun implements Link.Listener {
    /** Long enough for a room with no tick to publish. */
    private static final Duration PUBLISHING = Duration.ofMillis(20);

    private static final Duration QUIET = Duration.ofSeconds(1);

    private final Simulation sim = new Simulation(1);
    private final Variables variables = new Variables();
    /** What the server has said, and no step has yet asked for. */
    private final Deque<Frame> said = new ArrayDeque<>();

    private final RealServer server;
    private Link link;
    private boolean closed;
    /** Where a body is cut is the server's choice, so the script's parts are joined. */
    private String parts = "";

    private ServerRun(String endpoint) {
        server = new RealServer(sim, endpoint);
    }

    static void play(Script script) {
        ServerRun run = new ServerRun(script.endpoint());
        script.play(run::step);
        run.sim.run(QUIET);
        assertThat(run.said).as(script.name()).isEmpty();
        assertThat(run.server.room.steps)
                .as("%s: what the room has not done", script.name())
                .isEmpty();
    }

    private void step(JsonNode step) {
        switch (step.fieldNames().next()) {
            case "dial" -> {
                link = server.dial(step.get("dial").asText());
                link.listen(this);
                closed = false;
            }
            case "client" -> {
                Frame frame = variables.write(step);
                link.send(Channel.ORDERED, frame.toBytes(), frame.toBytes().length, frame.isText());
            }
            case "server" -> expect(step);
            case "room", "draws" -> {
                sim.run(Duration.ZERO);
                server.act(step);
                sim.run(PUBLISHING);
            }
            case "cut" -> {
                sim.run(Duration.ZERO);
                assertThat(said).isEmpty();
                link.close();
                sim.run(PUBLISHING);
            }
            case "offline" -> sim.run(Duration.ofMillis(step.get("offline").asLong()));
            case "app", "sees", "world" -> {}
            default -> throw new IllegalArgumentException("there is no such step");
        }
    }

    private void expect(JsonNode step) {
        String words = Frame.wordsOf(step);
        if (words.equals("part")) {
            parts += Frame.hexOf(step);
            return;
        }
        JsonNode whole = parts.isEmpty() ? step : step.<ObjectNode>deepCopy().put("hex", parts + Frame.hexOf(step));
        parts = "";
        sim.await("a frame", () -> !said.isEmpty());
        Frame frame = said.remove();
        assertThat(variables.matches(whole, frame))
                .as("the server said %s", frame)
                .isTrue();
        if (words.equals("bye")) {
            sim.await("the close", () -> closed);
        }
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        said.addAll(Frame.split(payload, payload.length, text));
    }

    @Override
    public void onClosed(String reason) {
        closed = true;
    }
}
