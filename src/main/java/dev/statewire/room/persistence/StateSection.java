package dev.statewire.room.persistence;

import dev.statewire.graph.GraphWriter;
import dev.statewire.graph.Identities;
import dev.statewire.graph.Immutable;
import dev.statewire.room.runtime.StateRegistry;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * The objects of a room that can change with no word: its states, and the data of timers that may be part of them. They
 * are the first roots of a checkpoint's graph, the timers' in the order of their names. A commit holds a patch for
 * these bytes.
 */
record StateSection(List<StateRegistry.SavedState> states, byte[] bytes, int roots, Identities.Met met) {
    /**
     * Begins a graph with it.
     *
     * @param timers the data that {@linkplain #holds belongs} here, by its timer's name
     */
    static StateSection write(StateRegistry registry, SortedMap<String, Object> timers, GraphWriter graph) {
        List<StateRegistry.SavedState> states = registry.save(graph);
        timers.values().forEach(data -> graph.add(data, "the data of a timer"));
        return new StateSection(states, graph.toBytes(), graph.roots(), graph.cut());
    }

    /** Other timers' data is written once, when they are set. */
    static boolean holds(@Nullable Object timerData) {
        return !Immutable.is(timerData);
    }
}
