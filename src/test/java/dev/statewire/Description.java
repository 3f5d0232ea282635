package dev.statewire;

import dev.statewire.internal.Text;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Spells an object out, with its classes, its order and what it shares, so that two can be compared. It has nothing in
 * common with the code that stores objects.
 */
public final class Description {
    private final IdentityHashMap<Object, Integer> seen = new IdentityHashMap<>();
    private final StringBuilder text = new StringBuilder();

    private Description() {}

    public static String of(Object value) {
        Description description = new Description();
        description.add(value);
        return description.text.toString();
    }

    private void add(Object value) {
        if (value == null || value instanceof Enum) {
            text.append(value);
            return;
        }
        Class<?> type = value.getClass();
        boolean own = type.getClassLoader() != null && !type.isArray();
        boolean immutable = type.getName().contains("ImmutableCollections");
        boolean holds = own || type.isArray() || value instanceof Collection || value instanceof Map;
        if (holds && !immutable && !type.isRecord() && seen.putIfAbsent(value, seen.size()) != null) {
            text.append('@').append(seen.get(value));
            return;
        }
        text.append(immutable ? "immutable" : type.getName()).append('(');
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, item) -> {
                add(key);
                add(item);
            });
        } else if (value instanceof Collection<?> items) {
            items.forEach(this::add);
        } else if (value instanceof Optional<?> optional) {
            optional.ifPresent(this::add);
        } else if (type.isArray()) {
            IntStream.range(0, Array.getLength(value)).forEach(i -> add(Array.get(value, i)));
        } else if (!own) {
            text.append(Text.escaped(value.toString()));
        }
        for (Class<?> each = type; own && each.getClassLoader() != null; each = each.getSuperclass()) {
            Arrays.stream(each.getDeclaredFields()).forEach(field -> add(field, value));
        }
        text.append(')');
    }

    private void add(Field field, Object owner) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
            try {
                field.setAccessible(true);
                text.append(' ').append(field.getName()).append('=');
                add(field.get(owner));
            } catch (IllegalAccessException e) {
                throw new LinkageError(field.toString(), e);
            }
        }
    }
}
