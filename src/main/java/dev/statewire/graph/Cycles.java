package dev.statewire.graph;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Finds the stored parts that can be made whole before anything else. Each node is walked once. */
final class Cycles {
    enum Reach {
        UNKNOWN,
        BEING_WALKED,
        A_CYCLE,
        NO_CYCLE
    }

    private record Step(Node node, Iterator<@Nullable Object> parts) {}

    private Cycles() {}

    static boolean areReachedFrom(@Nullable Object stored) {
        Deque<Step> path = new ArrayDeque<>(0);
        @Nullable Object next = stored;
        while (true) {
            if (next instanceof Node node && node.reach == Reach.UNKNOWN) {
                node.reach = Reach.BEING_WALKED;
                path.push(new Step(node, Arrays.asList(node.parts).iterator()));
            } else if (next instanceof Node node && node.reach != Reach.NO_CYCLE) {
                path.forEach(step -> step.node().reach = Reach.A_CYCLE);
                return true;
            }
            while (!path.isEmpty() && !path.getFirst().parts().hasNext()) {
                path.pop().node().reach = Reach.NO_CYCLE;
            }
            if (path.isEmpty()) {
                return false;
            }
            next = path.getFirst().parts().next();
        }
    }
}
