package dev.statewire.graph;

import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Tells the objects that can never change, by their classes alone. */
public final class Immutable {
    private static final Set<Class<?>> VALUES = Set.of(
            String.class,
            Boolean.class,
            Byte.class,
            Character.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            Instant.class,
            Duration.class,
            UUID.class,
            TextNode.class,
            IntNode.class,
            LongNode.class,
            DoubleNode.class,
            BooleanNode.class,
            NullNode.class);

    private static final ClassValue<Boolean> BY_CLASS = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return holds(type, new HashSet<>());
        }
    };

    private Immutable() {}

    /** True of plain values, of enums, and of records that are made of those. */
    public static boolean is(@Nullable Object value) {
        return value == null || BY_CLASS.get(value.getClass());
    }

    private static boolean holds(Class<?> type, Set<Class<?>> met) {
        if (!type.isRecord()) {
            return type.isPrimitive() || VALUES.contains(type) || Enum.class.isAssignableFrom(type);
        }
        return !met.add(type)
                || Arrays.stream(type.getRecordComponents())
                        .map(RecordComponent::getType)
                        .allMatch(part -> holds(part, met));
    }
}
