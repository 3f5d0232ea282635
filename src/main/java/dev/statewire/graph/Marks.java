package dev.statewire.graph;

import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Some nodes, and those that lead to them, as far as they have been read. */
final class Marks {
    private final Set<Node> marked = Collections.newSetFromMap(new IdentityHashMap<>(0));

    void add(Node node) {
        marked.add(node);
    }

    boolean has(@Nullable Object part) {
        return !marked.isEmpty() && part instanceof Node node && marked.contains(node);
    }

    /** Once the node's parts have been read. */
    void inherit(Node node) {
        if (!marked.isEmpty() && Arrays.stream(node.parts).anyMatch(this::has)) {
            marked.add(node);
        }
    }
}
