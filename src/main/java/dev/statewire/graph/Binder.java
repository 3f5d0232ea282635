package dev.statewire.graph;

import com.fasterxml.jackson.databind.type.TypeFactory;
import dev.statewire.internal.Lazy;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes objects of today's classes from the roots of graphs. Roots that shared an object share it again, whenever each
 * is bound. What has no place is reported and kept in the {@link #leftovers}. Used on one thread.
 */
public final class Binder {
    private final Types types = new Types();
    private final Leftovers leftovers = new Leftovers();
    private final Consumer<String> report;

    private LongConsumer meter = heapBytes -> {};

    public Binder(Consumer<String> report) {
        this.report = report;
    }

    /** Has it hear of the heap that objects take as they are made. It may stop that with an {@link OutOfMemoryError}. */
    public void reportTo(LongConsumer meter) {
        this.meter = meter;
    }

    public Types types() {
        return types;
    }

    public Leftovers leftovers() {
        return leftovers;
    }

    /**
     * Empty if the root cannot be one of this type; the reason has been reported then.
     *
     * @param name what reports call it
     */
    public <T> Optional<T> bind(@Nullable Object root, Class<T> type, String name) {
        return bindWith(root, type, name, Slot.NONE);
    }

    /** The same; {@code initial} is asked at most once, if something in the root was not stored and no constructor makes it */
    public <T> Optional<T> bind(@Nullable Object root, Class<T> type, String name, Supplier<T> initial) {
        Supplier<Optional<T>> once = new Lazy<>(() -> Optional.ofNullable(initial.get()));
        return bindWith(root, type, name, () -> once.get().orElse(null));
    }

    private <T> Optional<T> bindWith(
            @Nullable Object root, Class<T> type, String name, Supplier<@Nullable Object> initial) {
        types.declare(type);
        Slot slot = new Slot(TypeFactory.defaultInstance().constructType(type), name, initial, false);
        Object value = new Binding(types, leftovers, report, meter).root(root, slot);
        return value instanceof Binding.Missing ? Optional.empty() : Optional.ofNullable(type.cast(value));
    }

    /** Whether the root could not be stored, so that there is nothing to keep of it. */
    public static boolean wasSkipped(@Nullable Object root) {
        return Node.is(root, Shape.Kind.SKIPPED);
    }

    /** The root's class by its name or a former one, if that extends this class; otherwise null. */
    public @Nullable Class<?> classOf(@Nullable Object root, Class<?> wanted) {
        if (!(root instanceof Node node)) {
            return wanted.isInstance(root) ? root.getClass() : null;
        }
        Wrapper wrapper = Wrapper.of(node.shape);
        if (wrapper != null) {
            return wanted.isAssignableFrom(wrapper.type) ? wrapper.type : null;
        }
        String name = node.shape.type();
        Class<?> type = types.resolve(node.shape, wanted);
        return type != null && (type.getName().equals(name) || Types.wasNamed(type, name)) ? type : null;
    }

    /** The name of a root's class when it was stored. */
    public static String nameOf(@Nullable Object root) {
        return root instanceof Node node
                ? node.shape.type()
                : root == null ? "null" : root.getClass().getName();
    }
}
