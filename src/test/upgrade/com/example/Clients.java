package com.example;

import com.example.Protocol.Hello;
import com.example.Protocol.Relayed;
import com.example.Protocol.Up;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.Client;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.client.State;
import dev.statewire.endpoint.Request;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Commitment;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** JVM clients by name, which the test works by remote control. clients.js takes the same commands. */
public final class Clients {
    private final Client<Up, Relayed> client;
    private final List<Relayed> heard = new CopyOnWriteArrayList<>();
    private final List<Map<String, Object>> answers = new CopyOnWriteArrayList<>();
    private final List<Long> rewinds = new CopyOnWriteArrayList<>();
    private final List<String> troubles = new CopyOnWriteArrayList<>();

    private Clients(JsonNode join) throws Exception {
        boolean isGame = join.get("endpoint").asText().equals("game");
        var builder = Client.builder(
                        isGame ? Protocol.GAME : Protocol.SHARED,
                        URI.create(join.get("url").asText()))
                .room("r")
                .token(join.get("client").asText())
                .reconnect(Duration.ofMillis(50), Duration.ofMillis(200))
                .requestTimeout(Duration.ofMinutes(10));
        client = (isGame ? builder.connectMessage(Commands.JSON.treeToValue(join.get("hello"), Hello.class)) : builder)
                .build();
        client.on(Relayed.class, heard::add);
        client.onRewind(rewinds::add);
        client.onSessionLost(why -> troubles.add("session lost: " + why));
        client.onUndelivered(report -> troubles.add(report.toString()));
        client.onUndecodable(report -> troubles.add(report.toString()));
        client.connect().get();
    }

    public static void main(String... args) throws Exception {
        Map<String, Clients> byName = new HashMap<>();
        Commands.serve((name, command) -> {
            String who = command.get("client").asText();
            if (name.equals("join")) {
                byName.put(who, new Clients(command));
                return byName.get(who).client.id().orElseThrow();
            }
            return byName.get(who).run(name, command);
        });
    }

    private Object run(String name, JsonNode command) throws Exception {
        switch (name) {
            case "send" -> client.send(message(command));
            case "request" -> request(command.get("id").asInt(), (Request<?>) message(command));
            case "leave" -> {
                client.close();
                client.closed().get();
            }
            case "check" -> {
                return client.world().check().get().orElse(null);
            }
            case "look" -> {
                return look();
            }
            default -> throw new IllegalArgumentException("no command " + name);
        }
        return null;
    }

    private static Up message(JsonNode command) throws Exception {
        Class<?> type = Class.forName(
                Protocol.class.getName() + "$" + command.get("type").asText());
        return (Up) Commands.JSON.treeToValue(command.get("fields"), type);
    }

    private void request(int id, Request<?> request) {
        client.request(request).answer().whenComplete((answer, failure) -> {
            if (failure != null) {
                troubles.add(request + " failed: " + failure);
            } else {
                answers.add(Map.of("id", id, "value", Commands.JSON.valueToTree(answer)));
            }
        });
    }

    private Map<String, Object> look() {
        return Map.of(
                "synced", client.state() == State.CONNECTED && client.world().isSynced(),
                "tick", client.world().tick(),
                "release", client.release().map(SignedRelease::version).orElse(""),
                "unsavedBytes", client.bufferedBytes(),
                "entities",
                        client.world().entities().stream().map(Clients::show).toList(),
                "heard", heard,
                "answers", answers,
                "rewinds", rewinds.size(),
                "troubles", troubles);
    }

    private static Map<String, Object> show(ReplicaEntity entity) {
        Map<String, Object> shown = new HashMap<>(Map.of("id", entity.entity().id()));
        Stream.concat(Protocol.COMPONENTS.stream(), Stream.of(Commitment.class))
                .forEach(type -> entity.find(type).ifPresent(value -> shown.put(type.getSimpleName(), value)));
        return shown;
    }
}
