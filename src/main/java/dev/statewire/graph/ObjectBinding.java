package dev.statewire.graph;

import dev.statewire.graph.Binding.Blocked;
import dev.statewire.graph.Binding.Missing;
import dev.statewire.graph.Shape.Kind;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes one of the application's objects from its node. */
final class ObjectBinding {
    private final Binding binding;
    private final Node node;
    private final Slot slot;
    private final Fields fields;
    private final FieldMatch match;
    private final Map<Field, @Nullable Object> values = new LinkedHashMap<>();
    private final Set<Integer> unfit = new HashSet<>(0);
    private final CreatorAndSetters ownCode;

    /** Whether some field is not stored, and so depends on the class's own code. */
    private final boolean hasGaps;

    /** Null until it is made. */
    private @Nullable Object object;

    /** Whether its constructor has run. */
    private boolean constructed;

    /** What that constructor left in the stored fields. */
    private List<@Nullable Object> initial = List.of();

    private ObjectBinding(Binding binding, Node node, Slot slot, Fields fields) {
        this.binding = binding;
        this.node = node;
        this.slot = slot;
        this.fields = fields;
        this.match = new FieldMatch(node, fields, binding::report);
        this.ownCode = new CreatorAndSetters(binding, fields, match, slot, values);
        this.hasGaps = !fields.skipped.isEmpty() || Arrays.stream(node.parts).anyMatch(ObjectBinding::hasGap);
    }

    static Object make(Binding binding, Node node, Slot slot) throws ReflectiveOperationException {
        Class<?> type = binding.types().resolve(node.shape, slot.raw());
        if (type == null || Form.of(type) != Form.FIELDS) {
            return binding.unfit(node, slot);
        }
        return type.isRecord()
                ? new RecordBinding(binding, node, slot, Fields.of(type)).make()
                : new ObjectBinding(binding, node, slot, Fields.of(type)).toObject();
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
        return constructed
                && hasGaps
                && !fields.accessors().hasSetter(field)
                && (Modifier.isFinal(field.getModifiers()) || Containers.isEmpty(initialOf(field)));
    }

    /** What today's constructors put in the field; null if none is at hand. */
    private @Nullable Object initialOf(Field field) {
        return fields.valueIn(constructed ? object : slot.initial().get(), field);
    }

    private Object toObject() throws ReflectiveOperationException {
        Class<?> base = Containers.baseOf(fields.type);
        Node contents = base != null && match.stored(Fields.CONTENTS) instanceof Node stored ? stored : null;
        become(create(base, contents));
        // What leads to no cycle goes in first, so that a cycle which leads back here finds what hashes and orders it.
        places().filter(place -> !match.isNew(place))
                .boxed()
                .sorted(Comparator.comparing(place -> Cycles.areReachedFrom(match.stored(place))))
                .forEach(this::read);
        fillGaps(base == null);
        fields.properties.forEach(property -> binding.later(() -> ownCode.setProperty(property, object())));
        if (contents != null) {
            contents.value = object;
            binding.refillNow(contents, slot.holding(fields.type));
        }
        binding.afterTangles(this::setFields);
        keepLeftovers();
        return object();
    }

    private void keepLeftovers() {
        binding.leftovers().keepValues(object(), match.leftovers(object(), unfit));
    }

    private void become(Object made) {
        object = node.bind(made);
        if (constructed) {
            initial =
                    fields.stored.stream().map(field -> Fields.get(field, made)).toList();
        }
    }

    private Object object() {
        return Objects.requireNonNull(object);
    }

    private Object create(@Nullable Class<?> base, @Nullable Node contents) throws ReflectiveOperationException {
        if (fields.constructor != null) {
            constructed = true;
            return fields.constructor.newInstance();
        } else if (binding.isAtRoot() && (hasGaps || places().anyMatch(match::isNew))) {
            Object supplied = slot.initial().get(); // The very object, since what its constructor made may refer to it.
            if (supplied != null && supplied.getClass() == fields.type) {
                constructed = true;
                return supplied;
            }
        }
        if (base == null) {
            return fields.blank();
        }
        return contents == null
                ? Containers.create(fields.type, base, null)
                : new ContainerBinding(binding, contents, slot).create(fields.type, base);
    }

    private void read(int place) {
        try {
            take(place, binding.read(match.stored(place), slotOf(place)));
        } catch (Blocked blocked) {
            binding.later(() -> {
                take(place, binding.readFromTop(match.stored(place), slotOf(place)));
                callSetters(IntStream.of(place));
                keepLeftovers();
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
            Fields.set(field, object(), value);
        } else if (!constructed && initialOf(field) != null) {
            Fields.set(field, object(), initialOf(field));
        }
    }

    private void setFields() {
        values.forEach((field, value) -> Fields.set(field, object(), value));
    }

    private void callSetters(IntStream places) {
        if (constructed) {
            ownCode.callSetters(object(), places.filter(place -> hasGaps || ownCode.awaitsOwner(place)), initial);
        }
        setFields();
    }

    /** Has the class's own code give the fields that were not stored, and its items their links back to it. */
    private void fillGaps(boolean replaceable) {
        boolean lacksFields = hasGaps || (!constructed && places().anyMatch(match::isNew));
        if (!lacksFields && places().noneMatch(ownCode::awaitsOwner)) {
            return;
        }
        boolean replaces = replaceable && fields.accessors().createsAnew() && !binding.isReferredTo(node);
        boolean copies = lacksFields && (!constructed || fields.accessors().creatorTakesProperties());
        Object created = replaces || copies ? ownCode.create(object()) : null;
        if (created != null && replaces) {
            replaceWith(created);
        } else if (created != null || (lacksFields && !constructed)) {
            copyGaps(created != null ? created : slot.initial().get());
        }
        callSetters(places());
    }

    /** What the creator has made may refer to its object, which therefore is the one that comes back. */
    private void replaceWith(Object created) {
        fields.skipped.stream()
                .filter(field -> Fields.get(field, created) == null)
                .forEach(field -> Fields.set(field, created, Fields.get(field, object())));
        constructed = true;
        become(created);
        places().forEach(place -> ownCode.keepCopy(created, place));
        setFields();
    }

    /** From an object whose constructor has run, if there is one. */
    private void copyGaps(@Nullable Object model) {
        if (model != null && fields.type.isInstance(model)) {
            Stream.concat(fields.skipped.stream(), fields.stored.stream().filter(field -> !values.containsKey(field)))
                    .forEach(field -> Fields.set(field, object(), Fields.get(field, model)));
            return;
        }
        Stream.concat(
                        places().filter(match::isNew).mapToObj(fields.stored::get),
                        fields.skipped.stream().filter(field -> Modifier.isFinal(field.getModifiers())))
                .forEach(
                        field -> binding.report(
                                fields.type.getName() + "." + field.getName() + " was not stored, and is"
                                        + " null or zero. Its initialiser runs only if the class has a constructor with no parameters"));
    }
}
