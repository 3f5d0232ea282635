package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;

/** A timer that sets itself again goes on with its data, and those that are far off still wait. */
record TimerProbe(Stage stage) implements Probe {
    @Override
    public void afterStart(int round) {
        int resumedAt = chimes().get("count").asInt();
        Stage.await("another chime").until(() -> chimes().get("count").asInt() > resumedAt);
        JsonNode chimes = chimes();
        assertThat(chimes.get("last").asInt()).isEqualTo(chimes.get("count").asInt());
        assertThat(chimes.get("early").asBoolean()).as("a chime came early").isFalse();
        assertThat(stage.witness
                        .call("Cancel", Map.of("timer", "alarm " + round))
                        .asBoolean())
                .as("the release's alarm was still set")
                .isTrue();
    }

    private JsonNode chimes() {
        return stage.witness.components("Chimes").get(0);
    }
}
