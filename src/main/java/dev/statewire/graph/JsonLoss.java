package dev.statewire.graph;

import com.fasterxml.jackson.annotation.JacksonAnnotation;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.util.ClassUtil;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds what an object loses on its way through JSON, which is how clients and snapshots get components. */
public final class JsonLoss {
    private JsonLoss() {}

    /** Each different loss among many objects. Of a class that leaves its objects no choice, one stands for all. */
    public static Set<String> among(List<Object> values) {
        Set<String> losses = new LinkedHashSet<>();
        Map<Class<?>, Boolean> settled = new HashMap<>();
        for (Object value : values) {
            if (!settled.getOrDefault(value.getClass(), false)) {
                of(value).ifPresent(losses::add);
                settled.computeIfAbsent(
                        value.getClass(), type -> isPlain(Json.mapper().constructType(type), new HashSet<>()));
            }
        }
        return losses;
    }

    /** Whether it can hold only numbers, text and enums, in records and collections. */
    private static boolean isPlain(JavaType type, Set<Class<?>> met) {
        Class<?> raw = type.getRawClass();
        if (type.isArrayType() || raw == List.class || raw == Set.class) {
            return isPlain(type.getContentType(), met);
        } else if (raw == Map.class) {
            return isScalar(type.getKeyType()) && isPlain(type.getContentType(), met);
        } else if (raw.isRecord() && raw.getTypeParameters().length == 0 && !isCustomized(raw)) {
            return !met.add(raw)
                    || Arrays.stream(raw.getRecordComponents())
                            .allMatch(part -> isPlain(Json.mapper().constructType(part.getGenericType()), met));
        }
        return isScalar(type);
    }

    private static boolean isCustomized(Class<?> record) {
        return Stream.concat(Stream.of(record), Arrays.stream(record.getDeclaredMethods()))
                .flatMap(element -> Arrays.stream(element.getAnnotations()))
                .anyMatch(mark -> mark.annotationType().isAnnotationPresent(JacksonAnnotation.class));
    }

    private static boolean isScalar(JavaType type) {
        Class<?> raw = type.getRawClass();
        return raw.isPrimitive() || raw.isEnum() || raw == String.class || ClassUtil.primitiveType(raw) != null;
    }

    /** The first loss, in words that go on from "JSON"; empty if there is none. */
    public static Optional<String> of(Object value) {
        String name = value.getClass().getName();
        Set<Class<?>> classes = classesIn(value);
        try {
            Set<Class<?>> back =
                    classesIn(Json.mapper().readValue(Json.mapper().writeValueAsString(value), value.getClass()));
            return classes.stream()
                    .flatMap(type -> back.contains(type)
                            ? hiddenField(type).stream()
                            : Stream.of("does not say that a value in " + name + " is a " + type.getName()
                                    + ". Declare it as that, or as a sealed interface"))
                    .findFirst();
        } catch (IOException e) {
            String field = e instanceof JsonMappingException at && !at.getPath().isEmpty()
                    ? "." + at.getPath().get(0).getFieldName()
                    : "";
            return Optional.of("cannot be read back into " + name + field + " (" + Json.problem(e)
                    + "). Use records, and seal their interfaces");
        }
    }

    /** The application's own classes among the objects that this one reaches. */
    private static Set<Class<?>> classesIn(Object value) {
        Set<Class<?>> classes = new LinkedHashSet<>();
        Graph.visit(value, part -> {
            if (Form.of(part.getClass()) == Form.FIELDS && !(part instanceof Collection || part instanceof Map)) {
                classes.add(part.getClass());
            }
        });
        return classes;
    }

    private static Optional<String> hiddenField(Class<?> type) {
        ObjectMapper mapper = Json.mapper();
        BeanDescription bean = mapper.getSerializationConfig().introspect(mapper.constructType(type));
        if (type.isRecord() || bean.findJsonValueAccessor() != null || type.isAnnotationPresent(JsonSerialize.class)) {
            return Optional.empty();
        }
        Set<String> shown = new HashSet<>();
        bean.findProperties().forEach(property -> shown.add(property.getInternalName()));
        return Fields.of(type).stored.stream()
                .filter(field -> !field.isSynthetic() && !shown.contains(field.getName()))
                .map(field -> "leaves out " + type.getName() + "." + field.getName()
                        + ". Use a record, or make the field public or transient")
                .findFirst();
    }
}
