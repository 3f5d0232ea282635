package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Messages and requests from each step of a restart count once, and arrive in order. */
final class TrafficProbe implements Probe {
    private record Asked(Player by, int request, String note) {}

    private final Stage stage;
    private final List<String> relayed = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final List<Asked> asked = new ArrayList<>();

    TrafficProbe(Stage stage) {
        this.stage = stage;
    }

    @Override
    public void beforeStop(int round) {
        talk("before stop " + round);
        asked.forEach(one -> one.by().awaitAnswer(one.request()));
    }

    @Override
    public void whileMuted(int round) {
        talk("muted " + round);
        awaitAllAt(stage.witness);
    }

    /** Nothing is relayed or answered here, since a crash may repeat what the room said after its checkpoint. */
    @Override
    public void afterCheckpoint(int round) {
        stage.players.forEach(player -> player.send("Create", note(player.name + " unsaved " + round)));
        awaitAllAt(stage.witness);
    }

    @Override
    public void duringGap(int round) {
        talk("gap " + round);
    }

    @Override
    public void afterStart(int round) {
        talk("after start " + round);
        Stream.concat(stage.players.stream(), Stream.of(stage.witness)).forEach(this::awaitAllAt);
        for (Asked one : asked) {
            long id = one.by().awaitAnswer(one.request()).asLong();
            assertThat(one.by().entitiesWith("Data"))
                    .filteredOn(entity -> entity.get("id").asLong() == id)
                    .extracting(
                            TrafficProbe::noteOf,
                            entity -> entity.at("/Owned/owner").asText())
                    .containsExactly(tuple(one.note(), one.by().id));
        }
    }

    private void talk(String when) {
        relayed.add(when);
        for (Player player : stage.players) {
            String note = player.name + " " + when;
            asked.add(new Asked(player, player.request("Create", note(note)), note));
            player.send("Relay", Map.of("name", when));
        }
    }

    private Map<String, ?> note(String text) {
        notes.add(text);
        return Map.of("components", Map.of("note", text), "stays", true);
    }

    private static String noteOf(JsonNode entity) {
        return entity.at("/Data/components/note").asText();
    }

    private void awaitAllAt(Player receiver) {
        Stage.await("the traffic at " + receiver.name).untilAsserted(() -> {
            assertThat(receiver.entitiesWith("Data"))
                    .map(TrafficProbe::noteOf)
                    .filteredOn(note -> !note.isEmpty())
                    .containsExactlyInAnyOrderElementsOf(notes);
            for (Player sender : stage.players) {
                assertThat(receiver.look().get("heard"))
                        .filteredOn(message -> message.get("from").asText().equals(sender.id))
                        .map(message -> message.get("name").asText())
                        .containsExactlyElementsOf(sender.equals(receiver) ? List.of() : relayed);
            }
        });
    }
}
