package dev.statewire.world.internal;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Clash;
import dev.statewire.world.Entity;
import dev.statewire.world.Precision;
import dev.statewire.world.internal.Field.Kind;
import dev.statewire.world.internal.WireValues.Gap;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A record class as a flat list of fields, and the way from a record to their wire values and back. */
public final class ComponentType {

    /** One record component. A nested record has a shape of its own, whose fields follow this one. */
    private record Slot(
            int at, Field field, Method accessor, @Nullable Shape nested) {}

    private record Shape(Constructor<?> constructor, List<Slot> slots) {}

    private final int index;
    private final Class<?> javaType;
    private final Shape shape;
    private final Layout layout;
    private final boolean hasJson;

    private ComponentType(int index, Class<?> javaType) {
        this.index = index;
        this.javaType = javaType;
        List<Field> fields = new ArrayList<>();
        this.shape = shape(javaType, "", fields, new HashSet<>());
        this.layout = new Layout(javaType.getSimpleName(), List.copyOf(fields));
        this.hasJson = fields.stream().anyMatch(field -> field.kind() == Kind.JSON);
    }

    /** The next type after these. */
    static ComponentType after(List<ComponentType> earlier, Class<?> type) {
        if (!type.isRecord()) {
            throw new IllegalArgumentException(type.getName() + " must be a record to be a component");
        }
        for (ComponentType other : earlier) {
            if (other.layout.name().equals(type.getSimpleName())) {
                throw new IllegalArgumentException("two component types are named " + type.getSimpleName() + ": "
                        + Clash.of(other.javaType(), type) + ". Clients know a component by its name, so rename yours");
            }
        }
        return new ComponentType(earlier.size(), type);
    }

    private static Shape shape(Class<?> type, String prefix, List<Field> fields, Set<Class<?>> enclosing) {
        enclosing.add(type);
        List<Slot> slots = new ArrayList<>();
        for (RecordComponent part : type.getRecordComponents()) {
            Field field = field(prefix + part.getName(), part, enclosing);
            int at = fields.size();
            fields.add(field);
            Method accessor = part.getAccessor();
            accessor.setAccessible(true);
            Shape nested =
                    field.kind() == Kind.RECORD ? shape(part.getType(), field.name() + ".", fields, enclosing) : null;
            slots.add(new Slot(at, field, accessor, nested));
        }
        enclosing.remove(type);
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(Arrays.stream(type.getRecordComponents())
                    .map(RecordComponent::getType)
                    .toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return new Shape(constructor, slots);
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException("every record has a canonical constructor", e);
        }
    }

    private static Field field(String name, RecordComponent part, Set<Class<?>> enclosing) {
        Class<?> type = part.getType();
        Precision precision = part.getAnnotation(Precision.class);
        if (precision != null) {
            if ((type != float.class && type != double.class)
                    || !(precision.value() > 0)
                    || Double.isInfinite(precision.value())) {
                throw new IllegalArgumentException(
                        "@Precision on " + name + " needs a float or double, and a finite step above 0");
            }
            return new Field(name, Kind.FIXED, precision.value());
        }
        Kind kind = switch (type.getName()) {
            case "boolean" -> Kind.BOOL;
            case "byte", "short", "int" -> Kind.INT;
            case "long" -> Kind.LONG;
            case "float" -> Kind.FLOAT;
            case "double" -> Kind.DOUBLE;
            case "java.lang.String" -> Kind.STRING;
            default -> type == Entity.class ? Kind.ENTITY : type.isEnum() ? Kind.STRING : Kind.JSON;
        };
        boolean flat = kind == Kind.JSON
                && type.isRecord()
                && type.getTypeParameters().length == 0
                && !enclosing.contains(type);
        return new Field(name, flat ? Kind.RECORD : kind, null);
    }

    public int index() {
        return index;
    }

    public Class<?> javaType() {
        return javaType;
    }

    public Layout layout() {
        return layout;
    }

    /** Whether it has a field that travels as JSON, and so may hold something that can be changed in place. */
    public boolean hasJson() {
        return hasJson;
    }

    /** Throws {@link IllegalArgumentException} for a value that clients would not get as it is. */
    public @Nullable Object[] toWire(Object component) {
        @Nullable Object[] wire = new Object[layout.fields().size()];
        write(shape, component, wire);
        return wire;
    }

    private static void write(Shape shape, @Nullable Object record, @Nullable Object[] wire) {
        for (Slot slot : shape.slots()) {
            Object value = record == null ? null : read(slot, record);
            wire[slot.at()] = value != null
                    ? WireValues.toWire(slot.field(), slot.accessor(), value)
                    : slot.field().kind().isText() ? null : Long.valueOf(0);
            if (slot.nested() != null) {
                write(slot.nested(), value, wire);
            }
        }
    }

    private static @Nullable Object read(Slot slot, Object record) {
        try {
            return slot.accessor().invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("cannot read " + slot.field().name(), e);
        }
    }

    /**
     * Makes a record from the values of a layout that may be newer or older. A field that it lacks is zero or null.
     *
     * @throws IllegalArgumentException if the record's constructor refuses them
     */
    public Object fromWire(Layout theirs, @Nullable Object[] wire, Consumer<Gap> gaps) {
        return build(shape, theirs, wire, gaps);
    }

    private static Object build(Shape shape, Layout theirs, @Nullable Object[] wire, Consumer<Gap> gaps) {
        @Nullable Object[] arguments = new Object[shape.slots().size()];
        for (int i = 0; i < arguments.length; i++) {
            Slot slot = shape.slots().get(i);
            int at = indexIn(theirs, slot);
            if (at >= 0
                    && theirs.fields().get(at).kind().isText()
                            != slot.field().kind().isText()) {
                gaps.accept(
                        new Gap(theirs.name() + "." + slot.field().name() + " has another type on the server", false));
                at = -1;
            }
            Object value = at < 0 ? null : wire[at];
            if (slot.field().kind().isText()) {
                arguments[i] = value instanceof byte[] text
                        ? WireValues.fromText(slot.field().kind(), slot.accessor(), text, gaps)
                        : null;
            } else {
                Number number =
                        value instanceof Long sent ? theirs.fields().get(at).number(sent) : 0;
                arguments[i] = slot.nested() == null
                        ? WireValues.fromNumber(slot.accessor(), number, gaps)
                        : number.longValue() == 0 ? null : build(slot.nested(), theirs, wire, gaps);
            }
        }
        return construct(shape, arguments);
    }

    private static Object construct(Shape shape, @Nullable Object[] arguments) {
        try {
            return shape.constructor().newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            String name = shape.constructor().getDeclaringClass().getSimpleName();
            throw new IllegalArgumentException("not a valid " + name + ": " + Causes.describe(e), e);
        }
    }

    /** {@code from}, with its fractional fields moved this share of the way to {@code to}, where that way is finite. */
    public Object blend(Object from, Object to, double share) {
        return blend(shape, from, to, share);
    }

    private static Object blend(Shape shape, Object from, Object to, double share) {
        @Nullable Object[] arguments = new Object[shape.slots().size()];
        for (int i = 0; i < arguments.length; i++) {
            Slot slot = shape.slots().get(i);
            Object start = read(slot, from);
            Object end = read(slot, to);
            arguments[i] = start;
            if (slot.nested() != null && start != null && end != null) {
                arguments[i] = blend(slot.nested(), start, end, share);
            } else if (slot.field().kind().isFractional()
                    && start instanceof Number first
                    && end instanceof Number last) {
                double distance = last.doubleValue() - first.doubleValue();
                double moved = first.doubleValue() + (Double.isFinite(distance) ? share * distance : 0);
                arguments[i] = WireValues.fromNumber(slot.accessor().getReturnType(), moved);
            }
        }
        return construct(shape, arguments);
    }

    private static int indexIn(Layout theirs, Slot slot) {
        List<Field> fields = theirs.fields();
        for (int i = 0; i < fields.size(); i++) {
            int at = (slot.at() + i) % fields.size();
            if (fields.get(at).name().equals(slot.field().name())) {
                return at;
            }
        }
        return -1;
    }
}
