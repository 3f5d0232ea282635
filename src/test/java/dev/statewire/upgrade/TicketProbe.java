package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;

/** Requests that the release deferred, with their tickets in the room's state, are answered later. */
final class TicketProbe implements Probe {
    private final Stage stage;
    private final Map<String, Integer> requests = new HashMap<>();

    TicketProbe(Stage stage) {
        this.stage = stage;
        for (int round = 1; round <= Stage.ROUNDS; round++) {
            for (Player player : stage.players) {
                String question = player.name + round;
                requests.put(question, player.request("Ask", Map.of("question", question)));
            }
        }
    }

    @Override
    public void afterStart(int round) {
        for (Player player : stage.players) {
            String question = player.name + round;
            stage.witness.call("Answer", Map.of("question", question, "answer", "to " + question));
            assertThat(player.awaitAnswer(requests.get(question)).asText()).isEqualTo("to " + question);
        }
    }
}
