package dev.statewire.world.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A component type as the wire knows it: all that a client needs to read one that it has no class for. */
public record Layout(String name, List<Field> fields) {
    /** The values that a component starts from. */
    public @Nullable Object[] blank() {
        return fields.stream()
                .map(field -> field.kind().isText() ? null : Long.valueOf(0))
                .toArray();
    }
}
