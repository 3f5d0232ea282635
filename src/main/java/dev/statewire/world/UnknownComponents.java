package dev.statewire.world;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** On an entity that was stored with components which the room cannot read. It never travels. */
record UnknownComponents(Map<String, Stored> byName) {
    /** @param root in its graph, unbound */
    record Stored(@Nullable Object root, Audience audience) {}
}
