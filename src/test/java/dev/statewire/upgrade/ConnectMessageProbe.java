package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;

/** Members still have the connect message that they joined the release with. */
record ConnectMessageProbe(Stage stage) implements Probe {
    @Override
    public void afterStart(int round) {
        for (Player player : stage.players) {
            assertThat(player.call("Greet", Map.of()).asText())
                    .isEqualTo("Hello[nickname=" + player.name + ", level=7]");
        }
    }
}
