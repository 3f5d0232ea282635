package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Inputs that wait for their tick at the stop are applied after it, once and in order. */
final class InputProbe implements Probe {
    /** Five seconds, by which the server has long been stopped. An input waits for at most 128 ticks. */
    private static final int AHEAD_TICKS = 100;

    private final Stage stage;
    private final List<String> steps = new ArrayList<>();

    InputProbe(Stage stage) {
        this.stage = stage;
    }

    @Override
    public void whileMuted(int round) {
        long tick = stage.witness.look().get("tick").asLong() + AHEAD_TICKS;
        for (String step : List.of("left " + round, "right " + round)) {
            steps.add(step);
            Map<String, ?> move = Map.of("stamp", Map.of("tick", tick, "number", steps.size()), "step", step);
            stage.players.forEach(player -> player.send("Move", move));
        }
    }

    @Override
    public void duringGap(int round) {
        assertThat(trails()).as("the inputs were still waiting").noneMatch(trail -> trail.contains("left " + round));
    }

    @Override
    public void afterStart(int round) {
        Stage.await("the inputs to be applied")
                .untilAsserted(() -> assertThat(trails()).containsExactly(steps, steps));
    }

    private List<List<String>> trails() {
        return stage.witness.components("Trail").stream()
                .map(trail ->
                        trail.get("steps").valueStream().map(JsonNode::asText).toList())
                .filter(trail -> !trail.isEmpty())
                .toList();
    }
}
