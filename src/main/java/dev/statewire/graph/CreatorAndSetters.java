package dev.statewire.graph;

import dev.statewire.graph.Binding.Blocked;
import dev.statewire.graph.Binding.Missing;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs an object's creator and setters, so that they work out what was not stored. */
final class CreatorAndSetters {
    private final Binding binding;
    private final Fields fields;
    private final FieldMatch match;
    private final Slot slot;
    private final Map<Field, @Nullable Object> values;

    /** @param values what the fields are to hold in the end */
    CreatorAndSetters(
            Binding binding, Fields fields, FieldMatch match, Slot slot, Map<Field, @Nullable Object> values) {
        this.binding = binding;
        this.fields = fields;
        this.match = match;
        this.slot = slot;
        this.values = values;
    }

    /** Another object with this one's values; null if the class has no creator, or that refuses them. */
    @Nullable
    Object create(Object like) {
        Accessors accessors = fields.accessors();
        if (!accessors.hasCreator()) {
            return null;
        }
        Map<String, @Nullable Object> stored = new HashMap<>();
        fields.stored.forEach(field -> stored.putIfAbsent(field.getName(), Fields.get(field, like)));
        fields.properties.forEach(property -> stored.put(property.name(), argument(property)));
        binding.beforeOwnCode();
        Object made = accessors.create(stored::get);
        return made != null && made.getClass() == fields.type ? made : null;
    }

    private @Nullable Object argument(Accessors.Property property) {
        Slot type = slot.holding(property.type());
        try {
            Object value = binding.read(match.stored(property.name()), type);
            return value instanceof Missing ? type.zero() : value;
        } catch (Blocked inACycle) {
            return type.zero();
        }
    }

    /**
     * Calls those that the fields at these places have.
     *
     * @param initial what the constructor left in each field, which a setter expects to find there
     */
    void callSetters(Object object, IntStream places, List<@Nullable Object> initial) {
        List<Integer> settable = places.filter(place -> values.containsKey(fields.stored.get(place)))
                .filter(place -> fields.accessors().hasSetter(fields.stored.get(place)))
                .boxed()
                .toList();
        settable.forEach(place -> Fields.set(fields.stored.get(place), object, initial.get(place)));
        for (int place : settable) {
            Field field = fields.stored.get(place);
            binding.beforeOwnCode();
            fields.accessors().callSetter(field, object, values.get(field));
            keepCopy(object, place);
        }
    }

    /**
     * Leaves a final field the collection that the class's own code has put there, if that can stand for the stored one. A
     * view or a lambda that was not stored may refer to it.
     */
    @SuppressWarnings("ReferenceEquality") // An equal collection is a copy.
    void keepCopy(Object object, int place) {
        Field field = fields.stored.get(place);
        Object given = values.get(field);
        Object held = Fields.get(field, object);
        if (Modifier.isFinal(field.getModifiers())
                && given != null
                && held != null
                && values.values().stream().noneMatch(stored -> stored == held)
                && match.stored(place) instanceof Node part
                && part.holders == 1
                && part.value == given
                && Containers.isCopyOf(held, given)) {
            binding.leftovers().keepItems(held, binding.leftovers().itemsOf(given));
            values.put(field, part.bind(held));
        }
    }

    /** Whether the field's value, or its first item, lacks a link back to the object that holds it. */
    boolean awaitsOwner(int place) {
        Object first = firstOf(values.get(fields.stored.get(place)));
        return first != null
                && Form.of(first.getClass()) == Form.FIELDS
                && Fields.of(first.getClass()).skipped.stream()
                        .anyMatch(link -> link.getType() != Object.class
                                && link.getType().isAssignableFrom(fields.type)
                                && Fields.get(link, first) == null);
    }

    private static @Nullable Object firstOf(@Nullable Object value) {
        if (value instanceof Object[] array) {
            return firstOf(Arrays.asList(array));
        } else if (value == null || !Form.isJdk(value.getClass())) {
            return value;
        }
        Object items = value instanceof Map<?, ?> map ? map.values() : value;
        return items instanceof Collection<?> all
                ? all.stream().filter(Objects::nonNull).findFirst().orElse(null)
                : value;
    }

    /** From an empty stack. */
    void setProperty(Accessors.Property property, Object object) {
        Object stored = match.stored(property.name());
        Object value = stored == null ? null : binding.readFromTop(stored, slot.holding(property.type()));
        if (value != null && !(value instanceof Missing)) {
            binding.beforeOwnCode();
            property.set(object, value);
        }
    }
}
