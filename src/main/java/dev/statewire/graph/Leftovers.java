package dev.statewire.graph;

import com.fasterxml.jackson.databind.util.ClassUtil;
import dev.statewire.graph.Shape.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The stored fields and items that today's classes have no place for, by the object that they were in. They are
 * written with it, so that code which knows them again gets them back.
 */
public final class Leftovers {
    /** @param standsIn whether the field, if there still is one, holds only what was put in this value's place */
    record Value(String field, @Nullable Object stored, Predicate<@Nullable Object> standsIn) {}

    /** @param place among the container's parts */
    record Item(int place, List<@Nullable Object> stored) {}

    private final IdentityHashMap<Object, List<Value>> values = new IdentityHashMap<>(0);
    private final IdentityHashMap<Object, List<Item>> items = new IdentityHashMap<>(0);
    private final Map<Shape, Shape> shapes = new HashMap<>();

    void keepValues(Object owner, List<Value> leftovers) {
        if (!leftovers.isEmpty()) {
            values.put(owner, List.copyOf(leftovers));
        }
    }

    void keepItems(Object container, List<Item> leftovers) {
        if (!leftovers.isEmpty()) {
            items.put(container, leftovers);
        }
    }

    List<Item> itemsOf(Object container) {
        return items.getOrDefault(container, List.of());
    }

    public void clear() {
        values.clear();
        items.clear();
    }

    /** For another thread. */
    Leftovers copy() {
        Leftovers copy = new Leftovers();
        copy.values.putAll(values);
        copy.items.putAll(items);
        return copy;
    }

    /** The owner's node, with its leftovers. */
    Node putBack(Object owner, Node node) {
        return switch (node.shape.kind()) {
            case OBJECT, RECORD ->
                values.isEmpty() || !values.containsKey(owner) ? node : withValues(node, values.get(owner));
            case ARRAY, COLLECTION, MAP -> items.isEmpty() ? node : withItems(node, itemsOf(owner));
            default -> node;
        };
    }

    private Node withValues(Node node, List<Value> leftovers) {
        List<String> names = new ArrayList<>(node.shape.fields());
        List<@Nullable Object> parts = new ArrayList<>(Arrays.asList(node.parts));
        for (Value leftover : leftovers) {
            int place = names.indexOf(leftover.field());
            if (place < 0) {
                names.add(leftover.field());
                parts.add(leftover.stored());
            } else if (leftover.standsIn().test(parts.get(place))) {
                parts.set(place, leftover.stored());
            }
        }
        Shape shape = new Shape(node.shape.kind(), node.shape.type(), names);
        return new Node(shapes.computeIfAbsent(shape, first -> first), parts.toArray());
    }

    private static Node withItems(Node node, List<Item> leftovers) {
        List<@Nullable Object> parts = new ArrayList<>(Arrays.asList(node.parts));
        for (Item leftover : leftovers) {
            if (node.shape.kind() != Kind.ARRAY) {
                parts.addAll(Math.min(leftover.place(), parts.size()), leftover.stored());
            } else if (parts.get(leftover.place()) == null) { // In an array it has left a gap.
                parts.set(leftover.place(), leftover.stored().get(0));
            }
        }
        return new Node(node.shape, parts.toArray());
    }

    /** Whether a field still holds this stand-in. One that can be changed in place may have been, and so never does. */
    static Predicate<@Nullable Object> stillHolds(@Nullable Object standIn) {
        if (standIn == null || isEmpty(standIn)) {
            return Leftovers::isEmpty;
        }
        boolean plain = standIn instanceof Enum
                || standIn instanceof String
                || ClassUtil.primitiveType(standIn.getClass()) != null;
        return now -> plain && standIn.equals(now);
    }

    private static boolean isEmpty(@Nullable Object value) {
        return value == null
                || (value instanceof Optional<?> optional && optional.isEmpty())
                || (value instanceof Collection<?> collection && collection.isEmpty())
                || (value instanceof Map<?, ?> map && map.isEmpty());
    }
}
