package dev.statewire.server.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sealed;
import dev.statewire.world.Entity;
import java.util.Collection;
import java.util.Optional;

/** A JSON value for a message type, with every field empty or zero, for the playground to start from. */
final class Examples {
    private static final int MAX_DEPTH = 4;
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private Examples() {}

    static JsonNode of(Class<?> type) {
        return of(type, 0);
    }

    private static JsonNode of(Class<?> type, int depth) {
        if (type == boolean.class || type == Boolean.class) {
            return NODES.booleanNode(false);
        } else if (type.isPrimitive() || Number.class.isAssignableFrom(type) || type == Entity.class) {
            return NODES.numberNode(0);
        } else if (type == String.class || type == byte[].class) {
            return NODES.textNode("");
        } else if (type.isEnum() && type.getEnumConstants().length > 0) {
            return Json.mapper().valueToTree(type.getEnumConstants()[0]);
        } else if (type.isArray() || Collection.class.isAssignableFrom(type)) {
            return NODES.arrayNode();
        } else if (depth > MAX_DEPTH || type == Optional.class) {
            return NODES.nullNode();
        } else if (type.isInterface() && type.isSealed()) {
            Class<?> first = Sealed.leaves(type).get(0);
            return of(first, depth + 1) instanceof ObjectNode variant
                    ? variant.put("type", first.getSimpleName())
                    : NODES.nullNode();
        }
        ObjectNode fields = NODES.objectNode();
        if (type.isRecord()) {
            Json.mapper()
                    .getDeserializationConfig()
                    .introspect(Json.mapper().constructType(type))
                    .findProperties()
                    .forEach(field -> fields.set(field.getName(), of(field.getRawPrimaryType(), depth + 1)));
        }
        return fields;
    }
}
