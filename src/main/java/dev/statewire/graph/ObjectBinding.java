package dev.statewire.graph;

import dev.statewire.graph.Binding.Blocked;
import dev.statewire.graph.Binding.Missing;
import dev.statewire.graph.Leftovers.Value;
import dev.statewire.graph.Shape.Kind;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes one of the application's objects or records from its node. */
final class ObjectBinding {
    private final Binding binding;
    private final Node node;
    private final Slot slot;
    private final Fields fields;
    private final FieldMatch match;
    private final Map<Field, @Nullable Object> values = new LinkedHashMap<>();
    private final Set<Integer> unfit = new HashSet<>(0);

    /** Whether some field is not stored, and so depends on the class's own code. */
    private final boolean hasGaps;

    /** The object itself, if its constructor has run; otherwise null. */
    private @Nullable Object constructed;

    private ObjectBinding(Binding binding, Node node, Slot slot, Fields fields) {
        this.binding = binding;
        this.node = node;
        this.slot = slot;
        this.fields = fields;
        this.match = new FieldMatch(node, fields, binding::report);
        this.hasGaps = !fields.skipped.isEmpty() || Arrays.stream(node.parts).anyMatch(ObjectBinding::hasGap);
    }

    static Object make(Binding binding, Node node, Slot slot) throws ReflectiveOperationException {
        Class<?> type = binding.types().resolve(node.shape, slot.raw());
        if (type == null || Form.of(type) != Form.FIELDS) {
            return binding.unfit(node, slot);
        }
        ObjectBinding object = new ObjectBinding(binding, node, slot, Fields.of(type));
        return type.isRecord() ? object.toRecord() : object.toObject();
    }

    private static boolean hasGap(@Nullable Object stored) {
        return stored instanceof Node part
                && (part.shape.kind() == Kind.SKIPPED
                        || (part.shape.fields().isEmpty()
                                && Arrays.stream(part.parts).anyMatch(inner -> Node.is(inner, Kind.SKIPPED))));
    }

    private IntStream places() {
        return IntStream.range(0, fields.stored.size());
    }

    private Slot slotOf(int place) {
        Field field = fields.stored.get(place);
        return new Slot(
                slot.typeOf(field, fields.type),
                fields.labels.get(place),
                () -> initialOf(field),
                mayBeCaptured(field));
    }

    /** Whether a lambda or a view that the constructor made may refer to the collection that it put in this field. */
    private boolean mayBeCaptured(Field field) {
        return constructed != null
                && hasGaps
                && !fields.accessors().hasSetter(field)
                && (Modifier.isFinal(field.getModifiers()) || Containers.isEmpty(initialOf(field)));
    }

    /** What today's constructors put in the field; null if none is at hand. */
    private @Nullable Object initialOf(Field field) {
        Object model = constructed != null ? constructed : slot.initial().get();
        return fields.type.isInstance(model) ? Fields.get(field, Objects.requireNonNull(model)) : null;
    }

    private Object toRecord() throws ReflectiveOperationException {
        List<@Nullable Object> arguments = new ArrayList<>();
        for (RecordComponent component : fields.components) {
            int place = fields.placeOf(component.getName());
            arguments.add(
                    place < 0 || match.isNew(place)
                            ? slot.holding(component.getType()).empty()
                            : argument(place));
        }
        Object record = Objects.requireNonNull(fields.constructor).newInstance(arguments.toArray());
        List<Value> leftovers = match.leftovers(record, unfit);
        for (int place = 0; place < fields.stored.size(); place++) {
            if (!match.isNew(place) && match.stored(place) instanceof Node part) {
                followCopy(
                        fields.shape.fields().get(place),
                        part,
                        Fields.get(fields.stored.get(place), record),
                        leftovers);
            }
        }
        binding.leftovers().keepValues(record, leftovers);
        return node.bind(record);
    }

    private @Nullable Object argument(int place) {
        Slot field = slotOf(place);
        Object value = binding.read(match.stored(place), field);
        if (value == Missing.UNFIT) {
            unfit.add(place);
        }
        Object known = value instanceof Missing ? field.initial().get() : value;
        return known == null && value != null ? field.empty() : known;
    }

    /** A record's constructor may copy a collection, and what is still to be put into that must go to the copy. */
    @SuppressWarnings("ReferenceEquality") // An equal collection is a copy.
    private void followCopy(String name, Node part, @Nullable Object held, List<Value> leftovers) {
        Object given = part.value;
        if (given == null || held == null || given == held) {
            return;
        } else if (Containers.baseOf(held.getClass()) != null) {
            binding.leftovers().keepItems(held, binding.leftovers().itemsOf(given));
            part.value = binding.tangles() > 0 && held.getClass() == given.getClass() ? held : given;
        } else if (!binding.leftovers().itemsOf(given).isEmpty()) {
            leftovers.add(new Value(name, given, name, now -> true));
        }
    }

    private Object toObject() throws ReflectiveOperationException {
        Class<?> base = Containers.baseOf(fields.type);
        Node contents = base != null && match.stored(Fields.CONTENTS) instanceof Node stored ? stored : null;
        Object object = node.bind(create(base, contents));
        // Plain values go in first, so that a cycle which leads back here finds what hashes and orders it.
        places().filter(place -> !match.isNew(place) && isPlain(match.stored(place)))
                .forEach(place -> read(place, object));
        setFields(object);
        places().filter(place -> !match.isNew(place) && !isPlain(match.stored(place)))
                .forEach(place -> read(place, object));
        if (hasGaps && constructed != null) {
            binding.tangle();
            values.forEach((field, value) -> fields.accessors().callSetter(field, object, value));
        }
        setFields(object);
        if (constructed == null) {
            fillGaps(object);
        }
        fields.properties.forEach(property -> binding.later(() -> setProperty(property, object)));
        if (contents != null) {
            contents.value = object;
            binding.refillNow(contents, slot.holding(fields.type));
        }
        binding.afterTangles(() -> setFields(object));
        binding.leftovers().keepValues(object, match.leftovers(object, unfit));
        return object;
    }

    private Object create(@Nullable Class<?> base, @Nullable Node contents) throws ReflectiveOperationException {
        if (fields.constructor != null) {
            constructed = fields.constructor.newInstance();
        } else if (binding.isAtRoot() && (hasGaps || places().anyMatch(match::isNew))) {
            Object initial = slot.initial().get(); // The very object, since what its constructor made may refer to it.
            constructed = initial != null && initial.getClass() == fields.type ? initial : null;
        }
        if (constructed != null) {
            return constructed;
        } else if (base == null) {
            return fields.blank();
        }
        return contents == null
                ? Containers.create(fields.type, base, null)
                : new ContainerBinding(binding, contents, slot).create(fields.type, base);
    }

    private static boolean isPlain(@Nullable Object stored) {
        return isAtom(stored)
                || (stored instanceof Node part
                        && part.shape.kind() == Kind.RECORD
                        && Arrays.stream(part.parts).allMatch(ObjectBinding::isAtom));
    }

    private static boolean isAtom(@Nullable Object stored) {
        return !(stored instanceof Node) || Node.is(stored, Kind.ENUM);
    }

    private void read(int place, Object object) {
        try {
            take(place, binding.read(match.stored(place), slotOf(place)));
        } catch (Blocked blocked) {
            binding.later(() -> {
                take(place, binding.readFromTop(match.stored(place), slotOf(place)));
                setFields(object);
                binding.leftovers().keepValues(object, match.leftovers(object, unfit));
            });
        }
    }

    private void take(int place, @Nullable Object value) {
        Field field = fields.stored.get(place);
        if (value == Missing.UNFIT) {
            unfit.add(place);
        }
        if (!(value instanceof Missing)) {
            values.put(field, value);
        } else if (constructed == null && initialOf(field) != null) {
            values.put(field, initialOf(field));
        }
    }

    private void setFields(Object object) {
        values.forEach((field, value) -> Fields.set(field, object, value));
    }

    private void setProperty(Accessors.Property property, Object object) {
        Object stored = match.stored(property.name());
        Slot type = slot.holding(property.setter().getGenericParameterTypes()[0]);
        Object value = stored == null ? Missing.SKIPPED : binding.readFromTop(stored, type);
        if (!(value instanceof Missing)) {
            property.set(object, value);
        }
    }

    /** Where no constructor has run, the fields that were not stored are taken from an object whose constructor has. */
    private void fillGaps(Object object) {
        List<Field> added =
                places().filter(match::isNew).mapToObj(fields.stored::get).toList();
        if (!hasGaps && added.isEmpty()) {
            return;
        }
        Object created = fields.accessors().create(object);
        Object model = created != null ? created : slot.initial().get();
        if (created != null) {
            binding.tangle();
        }
        if (model != null && fields.type.isInstance(model)) {
            Stream.concat(fields.skipped.stream(), fields.stored.stream().filter(field -> !values.containsKey(field)))
                    .forEach(field -> Fields.set(field, object, Fields.get(field, model)));
            return;
        }
        Stream.concat(added.stream(), fields.skipped.stream().filter(field -> Modifier.isFinal(field.getModifiers())))
                .forEach(
                        field -> binding.report(
                                fields.type.getName() + "." + field.getName() + " was not stored, and is"
                                        + " null or zero. Its initialiser runs only if the class has a constructor with no parameters"));
    }
}
