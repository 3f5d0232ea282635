package dev.statewire.graph;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes one graph of several. Where {@link Identities} has named an object in more than one, the latest copy stands for all. */
public final class GraphUnion {
    private final List<@Nullable Object> roots = new ArrayList<>();

    /** The number of each copy that has one, and the latest copy for each number. */
    private final IdentityHashMap<Object, Long> numbers = new IdentityHashMap<>();

    private final Map<Long, Object> latest = new HashMap<>();

    private final LongConsumer meter;

    /** @param meter as for {@link Graph#read(byte[], LongConsumer)} */
    public GraphUnion(LongConsumer meter) {
        this.meter = meter;
    }

    /** Gives the place of its first root. Names of places that it does not have are passed over. */
    public int add(byte[] graph, long[] names) throws IOException {
        int first = roots.size();
        roots.addAll(Graph.read(graph, meter, objects -> {
                    for (int i = 0; i < names.length; i += 2) {
                        if (names[i] < objects.size()) {
                            numbers.put(objects.get((int) names[i]), names[i + 1]);
                            latest.put(names[i + 1], objects.get((int) names[i]));
                        }
                    }
                })
                .roots());
        return first;
    }

    public Graph result() {
        if (latest.size() < numbers.size()) {
            merge();
        }
        return new Graph(roots);
    }

    private void merge() {
        Set<Node> met = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Node> open = new ArrayDeque<>();
        UnaryOperator<@Nullable Object> hold = stored -> {
            Long number = numbers.get(stored);
            Object part = number == null ? stored : latest.get(number);
            if (part instanceof Node node && met.add(node)) {
                node.holders = 1;
                open.add(node);
            } else if (part instanceof Node node) {
                node.holders++;
            }
            return part;
        };
        roots.replaceAll(hold);
        while (!open.isEmpty()) {
            Arrays.asList(open.remove().parts).replaceAll(hold);
        }
    }
}
