package dev.statewire.server.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sealed;
import dev.statewire.world.Entity;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;

/**
 * A JSON value of a type, for the playground to start from. Rooms tend to refuse an empty text and a zero, so texts are a word
 * and numbers are 1. What may be left out is null.
 */
final class Examples {
    private static final int MAX_DEPTH = 4;
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final String TIME = "2030-01-01T12:00:00";
    private static final Map<Class<?>, String> TEXTS = Map.ofEntries(
            Map.entry(String.class, "Playground"),
            Map.entry(char.class, "a"),
            Map.entry(Character.class, "a"),
            Map.entry(byte[].class, ""),
            Map.entry(UUID.class, new UUID(0, 1).toString()),
            Map.entry(URI.class, "https://example.com/"),
            Map.entry(Duration.class, "PT1M"),
            Map.entry(Instant.class, TIME + "Z"),
            Map.entry(OffsetDateTime.class, TIME + "Z"),
            Map.entry(ZonedDateTime.class, TIME + "Z"),
            Map.entry(LocalDateTime.class, TIME),
            Map.entry(LocalDate.class, "2030-01-01"),
            Map.entry(LocalTime.class, "12:00:00"));
    private static final Set<Class<?>> OPTIONAL =
            Set.of(Optional.class, OptionalInt.class, OptionalLong.class, OptionalDouble.class);

    private Examples() {}

    static JsonNode of(Class<?> type) {
        return of(type, 0);
    }

    private static JsonNode of(Class<?> type, int depth) {
        if (TEXTS.containsKey(type)) {
            return NODES.textNode(TEXTS.get(type));
        } else if (type == boolean.class || type == Boolean.class) {
            return NODES.booleanNode(false);
        } else if (type.isPrimitive() || Number.class.isAssignableFrom(type) || type == Entity.class) {
            return NODES.numberNode(1);
        } else if (type.isEnum() && type.getEnumConstants().length > 0) {
            return Json.mapper().valueToTree(type.getEnumConstants()[0]);
        } else if (type.isArray() || Collection.class.isAssignableFrom(type)) {
            return NODES.arrayNode();
        } else if (depth > MAX_DEPTH || OPTIONAL.contains(type)) {
            return NODES.nullNode();
        } else if (type.isInterface() && type.isSealed()) {
            Class<?> first = Sealed.leaves(type).get(0);
            return of(first, depth + 1) instanceof ObjectNode variant
                    ? variant.put("type", first.getSimpleName())
                    : NODES.nullNode();
        }
        return type.getName().startsWith("java.") || JsonNode.class.isAssignableFrom(type)
                ? NODES.objectNode()
                : fieldsOf(type, depth);
    }

    private static ObjectNode fieldsOf(Class<?> type, int depth) {
        ObjectNode fields = NODES.objectNode();
        Json.mapper().getDeserializationConfig().introspect(Json.mapper().constructType(type)).findProperties().stream()
                .filter(field -> field.couldDeserialize())
                .forEach(field -> fields.set(
                        field.getName(),
                        isNullable(type, field.getInternalName())
                                ? NODES.nullNode()
                                : of(field.getRawPrimaryType(), depth + 1)));
        return fields;
    }

    private static boolean isNullable(Class<?> type, String field) {
        return type.isRecord()
                && Arrays.stream(type.getRecordComponents())
                        .filter(component -> component.getName().equals(field))
                        .flatMap(component ->
                                Arrays.stream(component.getAnnotatedType().getAnnotations()))
                        .anyMatch(mark -> mark.annotationType().getSimpleName().equals("Nullable"));
    }
}
