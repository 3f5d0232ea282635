package dev.statewire.room;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The data that a room has declared, by its class's name. */
final class States {
    private final Map<String, Object> values = new TreeMap<>();

    /** From a checkpoint, and not yet asked for. */
    private final Map<String, JsonNode> saved = new TreeMap<>();

    <S> S get(Class<S> type, Supplier<S> initial) {
        if (!values.containsKey(type.getName())) {
            JsonNode json = saved.get(type.getName());
            values.put(
                    type.getName(), json == null ? initial.get() : Json.mapper().convertValue(json, type));
            saved.remove(type.getName());
        }
        return type.cast(values.get(type.getName()));
    }

    Map<String, JsonNode> save() {
        Map<String, JsonNode> all = new TreeMap<>(saved);
        values.forEach((name, value) -> all.put(name, Json.mapper().valueToTree(value)));
        return all;
    }

    /** Before set-up, which then gets these in place of its initial values. */
    void restore(Map<String, JsonNode> all) {
        saved.putAll(all);
    }
}
