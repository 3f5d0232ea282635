package dev.statewire.world.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.world.Entity;
import dev.statewire.world.Precision;
import dev.statewire.world.internal.Field.Kind;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A record class as a flat list of fields, and the way from a record to their wire values and back. */
public final class ComponentType {
    private static final long MAX_FIXED = 1L << 51;

    /** One record component. A nested record has a shape of its own, whose fields follow this one. */
    private record Slot(
            int at, Field field, Method accessor, @Nullable Shape nested) {}

    private record Shape(Constructor<?> constructor, List<Slot> slots) {}

    private final int index;
    private final Class<?> javaType;
    private final Shape shape;
    private final Layout layout;

    private ComponentType(int index, Class<?> javaType) {
        this.index = index;
        this.javaType = javaType;
        List<Field> fields = new ArrayList<>();
        this.shape = shape(javaType, "", fields, new HashSet<>());
        this.layout = new Layout(javaType.getSimpleName(), List.copyOf(fields));
    }

    /** The next type after these. */
    static ComponentType after(List<ComponentType> earlier, Class<?> type) {
        if (!type.isRecord()) {
            throw new IllegalArgumentException(type.getName() + " must be a record to be a component");
        } else if (earlier.stream().anyMatch(other -> other.layout.name().equals(type.getSimpleName()))) {
            throw new IllegalArgumentException("two component types are named " + type.getSimpleName());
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
            if ((type != float.class && type != double.class) || !(precision.value() > 0)) {
                throw new IllegalArgumentException(
                        "@Precision on " + name + " needs a float or double, and a step above 0");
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

    public @Nullable Object[] toWire(Object component) {
        @Nullable Object[] wire = new Object[layout.fields().size()];
        write(shape, component, wire);
        return wire;
    }

    private static void write(Shape shape, @Nullable Object record, @Nullable Object[] wire) {
        for (Slot slot : shape.slots()) {
            Object value = record == null ? null : read(slot, record);
            wire[slot.at()] =
                    value != null ? toWire(slot, value) : slot.field().kind().isText() ? null : Long.valueOf(0);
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

    private static Object toWire(Slot slot, Object value) {
        return switch (slot.field().kind()) {
            case BOOL -> (Boolean) value ? 1L : 0L;
            case RECORD -> 1L;
            case INT, LONG -> ((Number) value).longValue();
            case ENTITY -> ((Entity) value).id();
            case FIXED ->
                Math.max(
                        -MAX_FIXED,
                        Math.min(
                                MAX_FIXED,
                                Math.round(((Number) value).doubleValue()
                                        / Objects.requireNonNull(slot.field().step()))));
            case FLOAT -> (long) Float.floatToIntBits((Float) value);
            case DOUBLE -> Double.doubleToLongBits((Double) value);
            case STRING -> (value instanceof Enum<?> constant ? constant.name() : (String) value).getBytes(UTF_8);
            case JSON -> Json.bytes(value, slot.accessor().getGenericReturnType());
        };
    }

    /**
     * Makes a record from the values of a layout that may be newer or older. A field that it lacks is zero or null.
     *
     * @param numbers gives the value of the numeric field at an index of that layout
     */
    public Object fromWire(Layout theirs, @Nullable Object[] wire, IntFunction<Number> numbers) {
        return build(shape, theirs, wire, numbers);
    }

    private static Object build(Shape shape, Layout theirs, @Nullable Object[] wire, IntFunction<Number> numbers) {
        try {
            @Nullable Object[] arguments = new Object[shape.slots().size()];
            for (int i = 0; i < arguments.length; i++) {
                Slot slot = shape.slots().get(i);
                int at = indexIn(theirs, slot);
                if (slot.field().kind().isText()) {
                    arguments[i] = at >= 0 && wire[at] instanceof byte[] text ? fromText(slot, text) : null;
                } else {
                    Number number = at < 0 ? 0 : numbers.apply(at);
                    arguments[i] = slot.nested() == null
                            ? fromNumber(slot.accessor().getReturnType(), number)
                            : number.longValue() == 0 ? null : build(slot.nested(), theirs, wire, numbers);
                }
            }
            return shape.constructor().newInstance(arguments);
        } catch (ReflectiveOperationException | IOException e) {
            throw new IllegalArgumentException("not a valid " + theirs.name() + ": " + Causes.describe(e), e);
        }
    }

    private static int indexIn(Layout theirs, Slot slot) {
        List<Field> fields = theirs.fields();
        for (int i = 0; i < fields.size(); i++) {
            int at = (slot.at() + i) % fields.size();
            if (fields.get(at).name().equals(slot.field().name())) {
                return fields.get(at).kind().isText() == slot.field().kind().isText() ? at : -1;
            }
        }
        return -1;
    }

    private static @Nullable Object fromNumber(Class<?> type, Number number) {
        return switch (type.getName()) {
            case "boolean" -> number.longValue() != 0;
            case "byte" -> number.byteValue();
            case "short" -> number.shortValue();
            case "int" -> number.intValue();
            case "long" -> number.longValue();
            case "float" -> number.floatValue();
            case "double" -> number.doubleValue();
            default -> number.longValue() == 0 ? null : new Entity(number.longValue());
        };
    }

    /** A constant that a newer server has added reads as null. */
    private static @Nullable Object fromText(Slot slot, byte[] text) throws IOException {
        Class<?> type = slot.accessor().getReturnType();
        if (slot.field().kind() == Kind.JSON) {
            return Json.mapper()
                    .readValue(text, Json.mapper().constructType(slot.accessor().getGenericReturnType()));
        }
        String string = new String(text, UTF_8);
        return type.isEnum()
                ? Arrays.stream(type.getEnumConstants())
                        .filter(constant -> ((Enum<?>) constant).name().equals(string))
                        .findFirst()
                        .orElse(null)
                : string;
    }
}
