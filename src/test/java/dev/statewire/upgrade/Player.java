package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One of the release's clients, JavaScript or JVM, in its own process. Messages go by the names in Protocol.java. */
final class Player {
    /** Its identity in the room, which for a guest is not its name. */
    final String id;

    final String name;
    private final Child process;
    private int requests;

    Player(Child process, String name, String endpoint, Gateway gateway) {
        this.process = process;
        this.name = name;
        Map<String, ?> hello = Map.of("nickname", name, "level", 7);
        id = ask("join", Map.of("url", gateway.url(), "endpoint", endpoint, "hello", hello))
                .asText();
    }

    void send(String type, Map<String, ?> fields) {
        ask("send", Map.of("type", type, "fields", fields));
    }

    /** Does not wait. Gives a number for {@link #awaitAnswer}. */
    int request(String type, Map<String, ?> fields) {
        ask("request", Map.of("id", ++requests, "type", type, "fields", fields));
        return requests;
    }

    JsonNode awaitAnswer(int request) {
        Stage.await(name + "'s answer")
                .failFast(this::assertNoTrouble)
                .until(() -> !answersTo(request).isEmpty());
        return answersTo(request).get(0);
    }

    JsonNode call(String type, Map<String, ?> fields) {
        return awaitAnswer(request(type, fields));
    }

    private List<JsonNode> answersTo(int request) {
        return look().get("answers")
                .valueStream()
                .filter(answer -> answer.get("id").asInt() == request)
                .map(answer -> answer.get("value"))
                .toList();
    }

    /** The entities of its replica that have this component, each as its {@code id} and its components by name. */
    List<JsonNode> entitiesWith(String component) {
        return look().get("entities")
                .valueStream()
                .filter(entity -> entity.has(component))
                .toList();
    }

    List<JsonNode> components(String type) {
        return entitiesWith(type).stream().map(entity -> entity.get(type)).toList();
    }

    /** All that it has and has heard; Clients.java names the fields. */
    JsonNode look() {
        return ask("look", Map.of());
    }

    void awaitSynced(boolean synced) {
        Stage.await(name + (synced ? " to be in step" : " to lose its link"))
                .failFast(this::assertNoTrouble)
                .until(() -> look().get("synced").asBoolean() == synced);
    }

    void assertNoTrouble() {
        assertThat(look().get("troubles")).as(name + "'s troubles").isEmpty();
    }

    void assertCheckIsClean() {
        assertThat(ask("check", Map.of())).as(name + "'s check()").hasToString("null");
    }

    void leave() {
        ask("leave", Map.of());
    }

    private JsonNode ask(String command, Map<String, ?> fields) {
        Map<String, Object> addressed = new HashMap<>(fields);
        addressed.put("client", name);
        return process.ask(command, addressed);
    }
}
