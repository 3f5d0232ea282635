package dev.statewire.graph;

import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Calls getters for one graph. One may make a new object each time, whose own getter does the same without end, so
 * what a getter has made is not asked for more of that.
 */
final class PropertyReader {
    private final Set<@Nullable Object> made = Collections.newSetFromMap(new IdentityHashMap<>(0));
    private final Consumer<String> report;

    PropertyReader(Consumer<String> report) {
        this.report = report;
    }

    /** Null if there is nothing to store. */
    @Nullable
    Object read(Accessors.Property property, Object owner) {
        Object value = property.get(owner);
        if (value == null || Form.of(value.getClass()) == Form.UNSTORABLE) {
            return null;
        } else if (isValue(value) || holdTheSame(value, property.get(owner))) {
            return value;
        } else if (made.contains(owner)) {
            report.accept(owner.getClass().getName() + "." + property.name() + " makes a new object each time, and so"
                    + " is left out of what a getter has made. Give it @JsonIgnore");
            return null;
        }
        made.add(value);
        return value;
    }

    /** What a getter has made, it has made with its parts. */
    void follow(Object whole, Node node) {
        if (!made.isEmpty() && made.contains(whole)) {
            Collections.addAll(made, node.parts);
        }
    }

    private static boolean isValue(@Nullable Object value) {
        return value == null || Form.of(value.getClass()) == Form.LEAF;
    }

    /** Whether they are one object, or copies of one collection. */
    @SuppressWarnings("ReferenceEquality") // An equal object may be a new one.
    private static boolean holdTheSame(Object one, @Nullable Object other) {
        if (one == other || other == null || !(one instanceof Collection || one instanceof Map)) {
            return one == other;
        }
        @Nullable Object[] first = Containers.itemsOf(one);
        @Nullable Object[] second = Containers.itemsOf(other);
        return first.length == second.length
                && IntStream.range(0, first.length).allMatch(at -> first[at] == second[at] || isValue(first[at]));
    }
}
