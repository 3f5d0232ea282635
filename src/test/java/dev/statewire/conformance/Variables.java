package dev.statewire.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.Vectors;
import dev.statewire.internal.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Writes the frames of the side that the test plays, and judges the other's, with the variables of one script. */
final class Variables {
    /** These may have more fields than a step names. */
    private static final Set<String> OPEN_KINDS = Set.of("hello", "welcome", "bye");

    private final Map<String, JsonNode> values = new HashMap<>();

    Frame write(JsonNode step) {
        String body = step.has("json") ? " " + Json.text(filled(step.get("json"))) : "";
        return new Frame(Frame.wordsOf(step) + body, Frame.hexOf(step));
    }

    boolean matches(JsonNode step, Frame frame) {
        String words = Frame.wordsOf(step);
        if (!step.has("json")) {
            return frame.equals(write(step));
        } else if (!frame.isText() || !frame.line().startsWith(words + " ")) {
            return false;
        }
        JsonNode wanted = step.get("json");
        JsonNode body = Json.parse(frame.line().substring(words.length()), JsonNode.class);
        return OPEN_KINDS.contains(words)
                ? wanted.propertyStream().allMatch(field -> has(body, field.getKey(), field.getValue()))
                : alike(wanted, body);
    }

    private boolean has(JsonNode body, String field, JsonNode wanted) {
        JsonNode found = body.path(field);
        if (field.equals("can")) {
            List<JsonNode> words = Vectors.items(found).toList();
            return Vectors.items(wanted).allMatch(words::contains);
        }
        return wanted.has("atLeast") ? found.asLong() >= wanted.get("atLeast").asLong() : alike(wanted, found);
    }

    private boolean alike(JsonNode wanted, JsonNode found) {
        if (isVariable(wanted)) {
            return found.isTextual() && bind(wanted, found).equals(found);
        } else if (!wanted.isObject() || !found.isObject()) {
            return isBlank(wanted) ? isBlank(found) : Objects.equals(wanted, found);
        }
        return Stream.concat(wanted.propertyStream(), found.propertyStream())
                .allMatch(field -> alike(wanted.path(field.getKey()), found.path(field.getKey())));
    }

    private JsonNode filled(JsonNode json) {
        if (isVariable(json)) {
            return bind(json, json);
        } else if (!json.isObject() || json.has("atLeast")) {
            return json.has("atLeast") ? json.get("atLeast") : json;
        }
        ObjectNode copy = Json.mapper().createObjectNode();
        json.properties().forEach(field -> copy.set(field.getKey(), filled(field.getValue())));
        return copy.removeNulls();
    }

    private JsonNode bind(JsonNode variable, JsonNode value) {
        return values.computeIfAbsent(variable.asText(), first -> value);
    }

    private static boolean isVariable(JsonNode json) {
        return json.isTextual() && json.asText().startsWith("$");
    }

    private static boolean isBlank(JsonNode json) {
        return json.isMissingNode() || Set.of("null", "false", "0").contains(json.toString());
    }
}
