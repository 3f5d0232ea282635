package dev.statewire.endpoint;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.type.TypeFactory;
import dev.statewire.world.Entity;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/** Finds out whether a message type can hold an {@link Entity}, at any depth. */
final class EntityFields {
    private final Set<JavaType> visited = new HashSet<>();

    private EntityFields() {}

    /** The answer of a request counts as part of it. */
    static boolean within(Class<?> message) {
        EntityFields search = new EntityFields();
        JavaType type = TypeFactory.defaultInstance().constructType(message);
        return search.holds(type)
                || Arrays.stream(type.findTypeParameters(Request.class)).anyMatch(search::holds);
    }

    private boolean holds(JavaType type) {
        Class<?> raw = type.getRawClass();
        if (raw == Entity.class || !visited.add(type)) {
            return raw == Entity.class;
        }
        TypeFactory types = TypeFactory.defaultInstance();
        Stream<JavaType> inner = Stream.concat(
                type.getBindings().getTypeParameters().stream(), Stream.ofNullable(type.getContentType()));
        if (!raw.getName().startsWith("java.")) {
            Stream<Type> parts = raw.isSealed()
                    ? Arrays.stream(raw.getPermittedSubclasses())
                    : Arrays.stream(raw.getDeclaredFields())
                            .filter(field -> !Modifier.isStatic(field.getModifiers()))
                            .map(field -> field.getGenericType());
            inner = Stream.concat(inner, parts.map(part -> types.resolveMemberType(part, type.getBindings())));
        }
        return inner.anyMatch(this::holds);
    }
}
