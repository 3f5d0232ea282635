package dev.statewire.graph;

import dev.statewire.internal.Causes;
import dev.statewire.internal.NotStored;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes objects apart for one graph, one at a time, and reports those that cannot be stored. */
final class ObjectSplitter {
    /** A component's collection that its room is changing in place, against the rules, holds still on another try. */
    private static final int ATTEMPTS = 4;

    private final Leftovers leftovers;
    private final Consumer<String> report;
    private final PropertyReader properties;

    /** Every unmodifiable list has the same serialized form, which is thus stored once. */
    private final Map<ByteBuffer, Object> forms = new HashMap<>();

    ObjectSplitter(Leftovers leftovers, Consumer<String> report) {
        this.leftovers = leftovers;
        this.report = report;
        this.properties = new PropertyReader(report);
    }

    /** @param place what a report calls the field that holds it */
    Node split(Object value, String place) {
        for (int attempt = 1; ; attempt++) {
            try {
                Node node = parts(value, place);
                properties.follow(value, node);
                return leftovers.putBack(value, node);
            } catch (IOException | RuntimeException | Error failure) {
                Causes.passOnIfFatal(failure);
                if (attempt == ATTEMPTS || !(failure instanceof ConcurrentModificationException)) {
                    return skip(value, place, " (" + Causes.describe(failure) + ")");
                }
            }
        }
    }

    /** What reports call the node's first parts. */
    List<String> labels(Object value, Node node) {
        boolean hasFields = !(value instanceof Node) && !node.shape.fields().isEmpty();
        return hasFields ? Fields.of(value.getClass()).labels : List.of();
    }

    private Node parts(Object value, String place) throws IOException {
        Class<?> type = value.getClass();
        return switch (Form.of(type)) {
            case FIELDS -> fields(value);
            case ENUM -> new Node(Form.shapeOf(((Enum<?>) value).getDeclaringClass()), ((Enum<?>) value).name());
            case ARRAY -> container(Form.shapeOf(type), null, (Object[]) value);
            case WRAPPER -> {
                Wrapper wrapper = Objects.requireNonNull(Wrapper.of(type));
                yield container(wrapper.shape, null, wrapper.itemsOf(value));
            }
            case CONTAINER -> {
                Node contents = contents(value);
                if (!Form.isJdk(type) && type.getDeclaredMethods().length > 0) {
                    report.accept(place + " holds a collection of an anonymous class, whose methods cannot be stored."
                            + " Let the field's initialiser make it, or give the class a name");
                    contents.parts[0] = Node.skipped();
                }
                yield contents;
            }
            case SERIALIZED -> {
                Object[] parts = JdkForm.write(value);
                parts[0] = forms.computeIfAbsent(ByteBuffer.wrap((byte[]) parts[0]), first -> parts[0]);
                yield new Node(Form.shapeOf(type), parts);
            }
            case VIEW -> view(value, place);
            case LEAF, UNSTORABLE -> skip(value, place, "");
        };
    }

    private Node fields(Object value) {
        Fields fields = Fields.of(value.getClass());
        @Nullable Object[] parts = new Object[fields.shape.fields().size()];
        int at = 0;
        for (Field field : fields.stored) {
            parts[at++] = Fields.get(field, value);
        }
        for (Accessors.Property property : fields.properties) {
            parts[at++] = properties.read(property, value);
        }
        if (at < parts.length) {
            parts[at] = leftovers.putBack(value, contents(value));
        }
        return new Node(fields.shape, parts);
    }

    private static Node contents(Object value) {
        Class<?> base = Objects.requireNonNull(Containers.baseOf(value.getClass()));
        return container(Containers.shapeOf(base), Containers.orderOf(value), Containers.itemsOf(value));
    }

    private Node view(Object value, String place) {
        @Nullable Object[] items = Containers.itemsOf(value);
        report.accept(
                place + " holds a view of another collection, which comes back as a copy that no longer follows it."
                        + " Copy it into a collection of its own");
        Class<?> copy = value instanceof Map
                ? LinkedHashMap.class
                : value instanceof Set ? LinkedHashSet.class : ArrayList.class;
        return container(Containers.shapeOf(copy), null, items);
    }

    private static Node container(Shape shape, @Nullable Object order, @Nullable Object[] items) {
        @Nullable Object[] parts = Arrays.copyOf(new Object[] {order}, items.length + 1);
        System.arraycopy(items, 0, parts, 1, items.length);
        return new Node(shape, parts);
    }

    private Node skip(Object value, String place, String cause) {
        String advice = place.matches(".*\\.this\\$\\d+")
                ? "Make the inner class static"
                : Objects.requireNonNullElse(Unstorable.adviceFor(value.getClass()), NotStored.USUAL_ADVICE);
        report.accept(place + " holds " + Unstorable.describe(value.getClass()) + ", which cannot be stored" + cause
                + " and is left out. " + advice);
        return Node.skipped();
    }
}
