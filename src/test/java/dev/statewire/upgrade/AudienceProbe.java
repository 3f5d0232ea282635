package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;

/** Of the cards that each round deals, members old and new see their own and no others. */
final class AudienceProbe implements Probe {
    private final Stage stage;
    private final Probe cards;

    AudienceProbe(Stage stage) {
        this.stage = stage;
        this.cards = new TopicProbe(stage, "cards");
    }

    @Override
    public void beforeStop(int round) throws Exception {
        cards.beforeStop(round);
    }

    @Override
    public void whileMuted(int round) throws Exception {
        cards.whileMuted(round);
    }

    @Override
    public void afterStart(int round) throws Exception {
        cards.afterStart(round);
        Player newcomer = stage.join("newcomer " + round);
        assertSees(stage.players.get(0), round, "everyone", "all but the witness", "entity for js");
        assertSees(stage.players.get(1), round, "everyone", "all but the witness", "component for jvm");
        assertSees(stage.witness, round, "everyone");
        assertSees(newcomer, round, "everyone", "all but the witness");
        assertThat(stage.players.get(0).components("Worth"))
                .as("a server-only component")
                .isEmpty();
        stage.leave(newcomer);
    }

    private static void assertSees(Player player, int rounds, String... kinds) {
        List<String> labels = new ArrayList<>();
        for (int round = 1; round <= rounds; round++) {
            for (String kind : kinds) {
                labels.add(kind + " " + round);
            }
        }
        assertThat(player.components("Card"))
                .as(player.name + "'s cards")
                .map(card -> card.get("label").asText())
                .containsExactlyInAnyOrderElementsOf(labels);
    }
}
