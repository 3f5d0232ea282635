package dev.statewire.graph;

import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds what an object loses on its way through JSON, which is how clients and snapshots get components. */
public final class JsonLoss {
    private JsonLoss() {}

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
