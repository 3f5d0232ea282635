package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.world.Commitment;
import dev.statewire.world.RandomStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A secret stream goes on where it was: its draws from every server are those that the release committed to. */
final class SecretProbe implements Probe {
    private record Deck(String name, String hash, List<Integer> draws) {}

    private final Player player;

    /** One to reveal in each round. */
    private final List<Deck> decks = new ArrayList<>();

    SecretProbe(Stage stage) {
        player = stage.players.get(0);
        for (int round = 1; round <= Stage.ROUNDS; round++) {
            String name = "deck " + round;
            List<Integer> draws = new ArrayList<>(List.of(draw(name)));
            Stage.await("the commitment").until(() -> commitment(name).has("hash"));
            decks.add(new Deck(name, commitment(name).get("hash").asText(), draws));
        }
    }

    @Override
    public void afterStart(int round) {
        decks.subList(round - 1, decks.size()).forEach(deck -> deck.draws().add(draw(deck.name())));
        Deck deck = decks.get(round - 1);
        assertThat(commitment(deck.name()).hasNonNull("seed"))
                .as("the seed is out")
                .isFalse();
        player.call("Reveal", Map.of("deck", deck.name()));
        Stage.await("the seed").until(() -> commitment(deck.name()).hasNonNull("seed"));

        String seed = commitment(deck.name()).get("seed").asText();
        RandomStream promised = new Commitment(deck.name(), deck.hash(), seed)
                .verify()
                .orElseThrow(() -> new AssertionError("the seed is not the one promised"));
        deck.draws().forEach(draw -> assertThat(draw).isEqualTo(promised.nextInt(Integer.MAX_VALUE)));
    }

    private int draw(String deck) {
        return player.call("Draw", Map.of("deck", deck)).asInt();
    }

    private JsonNode commitment(String deck) {
        return player.components("Commitment").stream()
                .filter(commitment -> commitment.get("name").asText().equals(deck))
                .findFirst()
                .orElse(Child.JSON.missingNode());
    }
}
