package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;

/** One of the program's topics has the same facts after a restart as before. */
final class TopicProbe implements Probe {
    private final Player asker;
    private final String topic;
    private Map<String, String> saved = Map.of();

    TopicProbe(Stage stage, String topic) {
        this.asker = stage.witness;
        this.topic = topic;
    }

    static Map<String, String> describe(Player asker, String topic) {
        return facts(asker.call("Describe", Map.of("topic", topic)));
    }

    static Map<String, String> facts(JsonNode json) {
        return Child.JSON.convertValue(json, new TypeReference<>() {});
    }

    @Override
    public void beforeStop(int round) {
        Map<String, String> old = describe(asker, topic);
        asker.call("Grow", Map.of("topic", topic, "round", round));
        assertThat(describe(asker, topic).entrySet())
                .as("a fact that never changes would match after a loss too")
                .isNotEmpty()
                .doesNotContainAnyElementsOf(old.entrySet());
    }

    @Override
    public void whileMuted(int round) {
        saved = describe(asker, topic);
    }

    @Override
    public void afterStart(int round) {
        assertThat(describe(asker, topic))
                .as("%s after restart %d", topic, round)
                .containsExactlyInAnyOrderEntriesOf(saved);
    }
}
