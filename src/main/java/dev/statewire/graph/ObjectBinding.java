package dev.statewire.graph;

import dev.statewire.graph.Binding.Blocked;
import dev.statewire.graph.Binding.Missing;
import dev.statewire.graph.Leftovers.Value;
import dev.statewire.graph.Shape.Kind;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the application's objects and records, by their fields' names. */
final class ObjectBinding {
    private final Binding binding;

    ObjectBinding(Binding binding) {
        this.binding = binding;
    }

    Object make(Node node, Slot slot) throws ReflectiveOperationException {
        Class<?> type = binding.types.resolve(node.shape.type(), slot.raw());
        if (type == null || Form.of(type) != Form.FIELDS) {
            return binding.unfit(node, slot, "");
        }
        Parts parts = new Parts(node, slot, Fields.of(type));
        return type.isRecord() ? parts.toRecord() : parts.toObject();
    }

    /** One node's parts on their way into the fields of one class. */
    private final class Parts {
        private final Node node;
        private final Slot slot;
        private final Fields fields;

        /** For each of the class's stored fields, its place among the node's parts; -1 for a new one. */
        private final int[] sources;

        private final Map<Field, @Nullable Object> values = new LinkedHashMap<>();
        private final List<Value> leftovers = new ArrayList<>();

        /** An object of the class as its constructor leaves it, or null. */
        private Supplier<@Nullable Object> model;

        Parts(Node node, Slot slot, Fields fields) {
            this.node = node;
            this.slot = slot;
            this.fields = fields;
            this.model = () -> {
                Object initial = slot.initial().get();
                return fields.type.isInstance(initial) ? initial : null;
            };
            this.sources = new int[fields.stored.size()];
            Arrays.fill(sources, -1);
            for (int part = 0; part < node.parts.length; part++) {
                match(node.shape.fields().get(part), part);
            }
        }

        private void match(String name, int part) {
            int place = fields.placeOf(name);
            if (place >= 0 && sources[place] < 0) {
                sources[place] = part;
            } else if (!fields.shape.fields().contains(name)
                    && fields.skipped.stream()
                            .noneMatch(field -> field.getName().equals(name))
                    && node.parts[part] != null
                    && !Node.is(node.parts[part], Kind.SKIPPED)) {
                binding.report.accept(fields.type.getName() + " was stored with a field " + name
                        + ", which it no longer has. It is kept; if it was renamed, give it @FormerNames");
                leftovers.add(new Value(name, node.parts[part], now -> false));
            }
        }

        private Slot slotOf(int place) {
            Field field = fields.stored.get(place);
            return new Slot(slot.typeOf(field, fields.type), fields.labels.get(place), () -> initialOf(field));
        }

        private @Nullable Object initialOf(Field field) {
            Object owner = model.get();
            return owner == null ? null : Fields.get(field, owner);
        }

        /** What a field gets, given what was read for it. */
        private @Nullable Object settle(int place, @Nullable Object read) {
            if (!(read instanceof Missing)) {
                return read;
            }
            Slot field = slotOf(place);
            Object initial = field.initial().get();
            Object standIn = initial == null ? field.empty() : initial;
            if (read == Missing.UNFIT) {
                leftovers.add(new Value(
                        fields.shape.fields().get(place), node.parts[sources[place]], Leftovers.stillHolds(standIn)));
            }
            return standIn;
        }

        Object toRecord() throws ReflectiveOperationException {
            List<RecordComponent> components = fields.components;
            @Nullable Object[] arguments = new Object[components.size()];
            for (int i = 0; i < arguments.length; i++) {
                int place = fields.placeOf(components.get(i).getName());
                arguments[i] = place < 0 || sources[place] < 0
                        ? slot.holding(components.get(i).getType()).empty()
                        : settle(place, binding.read(node.parts[sources[place]], slotOf(place)));
            }
            Object record = Objects.requireNonNull(fields.constructor).newInstance(arguments);
            for (int place = 0; place < sources.length; place++) {
                if (sources[place] >= 0 && node.parts[sources[place]] instanceof Node part) {
                    followCopy(place, part, Fields.get(fields.stored.get(place), record));
                }
            }
            binding.leftovers.keepValues(record, leftovers);
            return node.bind(record);
        }

        /** A record's constructor may copy a collection, and what is still to be put into that must go to the copy. */
        @SuppressWarnings("ReferenceEquality") // An equal collection is a copy.
        private void followCopy(int place, Node part, @Nullable Object held) {
            Object given = part.value;
            if (given == null || held == null || given == held) {
                return;
            } else if (Containers.baseOf(held.getClass()) != null) {
                binding.leftovers.keepItems(held, binding.leftovers.itemsOf(given));
                part.value = binding.tangles() > 0 && held.getClass() == given.getClass() ? held : given;
            } else if (!binding.leftovers.itemsOf(given).isEmpty()) {
                leftovers.add(new Value(fields.shape.fields().get(place), given, now -> true));
            }
        }

        Object toObject() throws ReflectiveOperationException {
            int last = node.shape.fields().indexOf(Fields.CONTENTS);
            Class<?> base = Containers.baseOf(fields.type);
            Node contents = last >= 0 && base != null ? (Node) node.parts[last] : null;
            Object object = create(base, contents);
            node.value = object;
            // Plain values go in first, so that a cycle which leads back here finds what hashes and orders it.
            for (int place = 0; place < sources.length; place++) {
                if (sources[place] >= 0 && isPlain(node.parts[sources[place]])) {
                    read(place, object);
                }
            }
            setAll(object);
            for (int place = 0; place < sources.length; place++) {
                if (sources[place] >= 0 && !isPlain(node.parts[sources[place]])) {
                    read(place, object);
                }
            }
            JacksonHabits.callSetters(fields, object, values);
            setAll(object);
            fillGaps(object);
            if (contents != null) {
                contents.value = object;
                binding.refillNow(contents, slot.holding(fields.type));
                setAll(object); // Its own methods may have counted the items again.
            }
            binding.leftovers.keepValues(object, leftovers);
            return object;
        }

        private Object create(@Nullable Class<?> base, @Nullable Node contents) throws ReflectiveOperationException {
            Object made = null;
            if (fields.constructor != null) {
                made = fields.constructor.newInstance();
            } else if (binding.isAtRoot() && hasGaps()) {
                made = model.get(); // The very object, since what its constructor made may refer to it.
            }
            if (made == null) {
                return base != null && contents != null
                        ? binding.containers().create(contents, slot, fields.type, base)
                        : base != null ? Containers.create(fields.type, base, null) : fields.blank();
            }
            Object constructed = made;
            model = () -> constructed;
            return made;
        }

        private boolean hasGaps() {
            return !fields.skipped.isEmpty()
                    || Arrays.stream(sources).anyMatch(source -> source < 0 || hasGap(node.parts[source]));
        }

        private static boolean hasGap(@Nullable Object stored) {
            return stored instanceof Node part
                    && (part.shape.kind() == Kind.SKIPPED
                            || Arrays.stream(part.parts).anyMatch(inner -> Node.is(inner, Kind.SKIPPED)));
        }

        private static boolean isPlain(@Nullable Object stored) {
            return !(stored instanceof Node part)
                    || part.shape.kind() == Kind.ENUM
                    || (part.shape.kind() == Kind.RECORD
                            && Arrays.stream(part.parts)
                                    .allMatch(inner -> !(inner instanceof Node) || Node.is(inner, Kind.ENUM)));
        }

        private void read(int place, Object object) {
            Field field = fields.stored.get(place);
            Object stored = node.parts[sources[place]];
            try {
                values.put(field, settle(place, binding.read(stored, slotOf(place))));
            } catch (Blocked blocked) {
                binding.later(() -> {
                    Fields.set(field, object, settle(place, binding.readFromTop(stored, slotOf(place))));
                    binding.leftovers.keepValues(object, leftovers);
                });
            }
        }

        private void setAll(Object object) {
            values.forEach((field, value) -> Fields.set(field, object, value));
        }

        /** Where no constructor has run, the fields that are new or transient are taken from one that has. */
        private void fillGaps(Object object) {
            List<Field> gaps = new ArrayList<>(fields.skipped);
            for (int place = 0; place < sources.length; place++) {
                if (sources[place] < 0) {
                    gaps.add(fields.stored.get(place));
                }
            }
            if (fields.constructor == null && !gaps.isEmpty()) {
                Object created = JacksonHabits.create(fields, object);
                Object source = created != null ? created : model.get();
                if (source != null) {
                    gaps.forEach(field -> Fields.set(field, object, Fields.get(field, source)));
                }
            }
        }
    }
}
