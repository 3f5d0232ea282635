package dev.statewire.client;

import dev.statewire.replication.Seen;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Layout;
import dev.statewire.world.internal.Schema;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes this client's records from the server's fields, by name. What it has no class for is passed over. */
final class Components {
    /** Hears of a component that a record's constructor refused. */
    @FunctionalInterface
    interface Trouble {
        void report(String type, byte[] body, String problem);
    }

    final Schema schema;
    private final Map<String, ComponentType> byName = new HashMap<>();
    private final Trouble trouble;

    Components(List<Class<?>> types, Trouble trouble) {
        this.schema = Schema.of(types);
        this.trouble = trouble;
        schema.types().forEach(type -> byName.put(type.layout().name(), type));
    }

    Map<Class<?>, Object> read(List<Layout> layouts, Seen seen) {
        Map<Class<?>, Object> values = new HashMap<>(4);
        for (int i = 0; i < layouts.size(); i++) {
            Layout layout = layouts.get(i);
            @Nullable Object[] wire = seen.components()[i];
            ComponentType type = wire == null ? null : byName.get(layout.name());
            try {
                if (wire != null && type != null) {
                    values.put(type.javaType(), type.fromWire(layout, wire, at -> number(layout, wire, at)));
                }
            } catch (IllegalArgumentException e) {
                trouble.report(layout.name(), new byte[0], String.valueOf(e.getMessage()));
            }
        }
        return values;
    }

    /** {@code from}, with its fractional fields moved this share of the way to {@code to}. */
    <C> C blend(Class<C> javaType, C from, C to, double share) {
        ComponentType type = Objects.requireNonNull(byName.get(javaType.getSimpleName()));
        Layout layout = type.layout();
        @Nullable Object[] start = type.toWire(from);
        @Nullable Object[] end = type.toWire(to);
        return javaType.cast(type.fromWire(layout, start, at -> {
            Number first = number(layout, start, at);
            return layout.fields().get(at).kind().isFractional()
                    ? (Number) (first.doubleValue()
                            + share * (number(layout, end, at).doubleValue() - first.doubleValue()))
                    : first;
        }));
    }

    private static Number number(Layout layout, @Nullable Object[] wire, int at) {
        return layout.fields().get(at).number((Long) Objects.requireNonNull(wire[at]));
    }
}
