package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The state of the room {@code shared}, by which it takes a member's entities away when that member leaves. */
final class OwnerProbe implements Probe {
    private final Stage stage;

    /** One for each round, all from the release's time. */
    private final List<Player> owners = new ArrayList<>();

    OwnerProbe(Stage stage) {
        this.stage = stage;
        for (int round = 1; round <= Stage.ROUNDS; round++) {
            Player owner = stage.join("owner " + round);
            owner.call("Create", Map.of("components", Map.of(), "stays", false));
            owners.add(owner);
        }
    }

    @Override
    public void afterStart(int round) {
        Player owner = owners.get(round - 1);
        assertThat(ownersSeen()).contains(owner.id);
        stage.leave(owner);
        Stage.await("the entity to go with its owner")
                .untilAsserted(() -> assertThat(ownersSeen()).doesNotContain(owner.id));
    }

    private List<String> ownersSeen() {
        return stage.witness.components("Owned").stream()
                .map(owned -> owned.get("owner").asText())
                .toList();
    }
}
