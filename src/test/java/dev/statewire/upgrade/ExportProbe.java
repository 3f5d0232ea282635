package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A {@code Snapshot} and a {@code Recording} that a server gave as bytes are read by each later one. */
final class ExportProbe implements Probe {
    private record Export(JsonNode snapshot, Map<String, String> cards, JsonNode recording) {}

    private final Stage stage;
    private final List<Export> exports = new ArrayList<>();
    private JsonNode recording;

    ExportProbe(Stage stage) {
        this.stage = stage;
    }

    @Override
    public void beforeStop(int round) {
        program().ask("record", Map.of());
        long tick = tick();
        Player visitor = stage.join("visitor " + round);
        visitor.call("Grow", Map.of("topic", "shapes", "round", 100 + round));
        visitor.call("Create", Map.of("components", Map.of("by", "a visitor"), "stays", true));
        stage.leave(visitor);
        Stage.await("ticks and a timer to be recorded").until(() -> tick() > tick + 8);
        recording = program().ask("stopRecording", Map.of());
    }

    @Override
    public void whileMuted(int round) {
        Map<String, String> cards = TopicProbe.describe(stage.witness, "cards");
        assertThat(cards.get("cards")).contains("nobody " + round);
        exports.add(new Export(stage.witness.call("Export", Map.of()), cards, recording));
    }

    @Override
    public void afterStart(int round) {
        for (Export export : exports) {
            assertThat(TopicProbe.facts(program().ask("load", Map.of("bytes", export.snapshot()))))
                    .as("the snapshot's cards")
                    .isEqualTo(export.cards());
            JsonNode hashes = program().ask("replay", Map.of("bytes", export.recording()));
            assertThat(hashes.get("replayed").asText())
                    .as("the hash after a replay")
                    .isNotBlank()
                    .isEqualTo(hashes.get("recorded").asText());
        }
    }

    private long tick() {
        return stage.witness.look().get("tick").asLong();
    }

    private Child program() {
        return ((Server.Program) stage.server()).process();
    }
}
