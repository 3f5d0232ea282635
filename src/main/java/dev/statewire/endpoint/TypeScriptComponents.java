package dev.statewire.endpoint;

import static java.util.stream.Collectors.joining;

import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Field;
import dev.statewire.world.internal.Schema;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.StringJoiner;

/** The TypeScript types of components. They follow the replicated layout, which Jackson's annotations do not touch. */
final class TypeScriptComponents {
    private final TypeScriptShapes shapes;

    TypeScriptComponents(TypeScriptShapes shapes) {
        this.shapes = shapes;
    }

    /** A line for each component but the built-in ones, which the client declares itself. */
    String lines(List<Class<?>> components) {
        return Schema.of(components).types().stream()
                .skip(Schema.of(List.of()).types().size())
                .map(this::line)
                .collect(joining());
    }

    private String line(ComponentType type) {
        String shape = record(type.javaType(), type.layout().fields().iterator());
        return "    " + type.layout().name() + ": " + shape + ";\n";
    }

    /** @param fields the layout from this record's first field on */
    private String record(Class<?> type, Iterator<Field> fields) {
        StringJoiner members = new StringJoiner("; ", "{ ", " }").setEmptyValue("{}");
        for (RecordComponent part : type.getRecordComponents()) {
            String shape = shape(part, fields);
            boolean nullable = TypeScriptShapes.isNullable(part.getAnnotatedType())
                    || TypeScriptShapes.isNullable(part.getAccessor());
            members.add(part.getName() + ": " + (nullable ? TypeScriptShapes.orNull(shape) : shape));
        }
        return members.toString();
    }

    private String shape(RecordComponent part, Iterator<Field> fields) {
        Class<?> type = part.getType();
        if (fields.next().kind() == Field.Kind.RECORD) {
            return record(type, fields);
        }
        if (type.isEnum() && type.getEnumConstants().length > 0) {
            return Arrays.stream(type.getEnumConstants())
                    .map(constant -> TypeScriptShapes.literal(((Enum<?>) constant).name()))
                    .collect(joining(" | "));
        }
        // Bytes travel as JSON here, whatever the endpoint's codec.
        return type == byte[].class ? "string" : shapes.of(part);
    }
}
