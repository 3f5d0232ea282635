package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;

/** Fields of the state that the release does not store come back as their initialisers make them. */
record UnstoredFieldsProbe(Stage stage) implements Probe {
    @Override
    public void beforeStop(int round) {
        stage.witness.call("Grow", Map.of("topic", "shapes", "round", -round));
        assertThat(TopicProbe.describe(stage.witness, "unstored").get("ignored"))
                .contains("round " + -round);
    }

    @Override
    public void afterStart(int round) {
        assertThat(TopicProbe.describe(stage.witness, "unstored"))
                .isEqualTo(Map.of("ignored", "[as initialised]", "lambda", "42", "executor", "runs"));
    }
}
