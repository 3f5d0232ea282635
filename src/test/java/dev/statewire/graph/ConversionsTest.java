package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A stored value goes into a field of another type only if nothing of it is lost. */
class ConversionsTest extends RoundTrips {
    private Optional<?> readAs(Object stored, Class<?> type) {
        Graph graph = Graph.of(stored, "it", reports::add, UnaryOperator.identity());
        return new Binder(reports::add).bind(graph.roots().get(0), type, "it");
    }

    static Stream<Arguments> whole() {
        return Stream.of(
                arguments(7, 7L),
                arguments(7L, (short) 7),
                arguments(7, 7.0),
                arguments(0.1, 0.1f),
                arguments(0.5f, 0.5),
                arguments(Float.NaN, Double.NaN),
                arguments(1L << 53, 0x1p53),
                arguments(7, BigInteger.valueOf(7)),
                arguments('x', "x"),
                arguments(Optional.of("x"), "x"),
                arguments("x", Optional.of("x")));
    }

    @ParameterizedTest
    @MethodSource("whole")
    void oneThatFitsIsConverted(Object stored, Object wanted) {
        assertThat(readAs(stored, wanted.getClass())).isEqualTo(Optional.of(wanted));
        assertThat(reports).isEmpty();
    }

    static Stream<Arguments> lossy() {
        return Stream.of(
                arguments(1L << 40, Integer.class),
                arguments(200, Byte.class),
                arguments(1.5, Integer.class),
                arguments(1e300, Float.class),
                arguments((1L << 53) + 1, Double.class),
                arguments((1 << 24) + 1, Float.class),
                arguments("007", Integer.class),
                arguments(List.of(1), Map.class));
    }

    @ParameterizedTest
    @MethodSource("lossy")
    void oneThatDoesNotIsReported(Object stored, Class<?> type) {
        assertThat(readAs(stored, type)).isEmpty();
        assertThat(reports).singleElement().asString().contains("cannot be read as a " + type.getName());
    }

    @Test
    void aListThatBecomesASetSaysThatItDropsRepeats() {
        assertThat(readAs(List.of("a", "b", "a"), Set.class)).isEqualTo(Optional.of(Set.of("a", "b")));
        assertThat(reports).singleElement().asString().contains("now count as equal");
    }
}
