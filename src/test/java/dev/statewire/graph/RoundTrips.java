package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Description;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Puts objects through a graph, and keeps what is reported. */
abstract class RoundTrips {
    final List<String> reports = new ArrayList<>();

    @SuppressWarnings("unchecked")
    <T> T copy(T value) {
        Graph graph = Graph.of(value, "it", reports::add, UnaryOperator.identity());
        return (T) new Binder(reports::add)
                .bind(graph.roots().get(0), Object.class, "it")
                .orElseThrow();
    }

    <T> T faithfulCopy(T value) {
        T copy = copy(value);
        assertThat(reports).isEmpty();
        assertThat(Description.of(copy)).isEqualTo(Description.of(value));
        return copy;
    }

    static class Unit {
        private final int hp;
        int shadowed = 1;

        Unit(int hp) {
            this.hp = hp;
        }

        int hp() {
            return hp;
        }
    }

    static <C extends Collection<String>> C filled(C collection) {
        collection.addAll(List.of("zoe", "an", "maxi"));
        return collection;
    }

    static <M extends Map<String, Integer>> M filled(M map) {
        filled(new ArrayList<>()).forEach(key -> map.put(key, key.length()));
        return map;
    }
}
