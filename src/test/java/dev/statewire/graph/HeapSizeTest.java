package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeapSizeTest {
    private static final com.sun.management.ThreadMXBean THREADS =
            (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();

    record Point(int x, double y) {}

    static final class Ring {
        Ring next;
        transient byte[] cache = new byte[100_000];
    }

    /** A copy allocates what it takes, and an iterator for each container. It shares its keys and its leaves. */
    @ParameterizedTest
    @ValueSource(strings = {"{}", "[]", "[[]]", "[0]", "{\"a\":{}}", "{\"x\":1,\"y\":2,\"tags\":[\"a\"]}"})
    void aTreeCountsAsNoLessThanItTakesAndNotAsFarMore(String item) throws IOException {
        JsonNode tree = Json.mapper().readTree("[" + String.join(",", Collections.nCopies(2000, item)) + "]");
        JsonNode warm = tree.deepCopy();
        long before = THREADS.getCurrentThreadAllocatedBytes();
        JsonNode copy = warm.deepCopy();
        long taken = THREADS.getCurrentThreadAllocatedBytes() - before;

        assertThat(HeapSize.of(copy)).isBetween(taken, taken * 3);
    }

    @Test
    void recordsArraysAndTextCountAsTheirBytes() {
        assertThat(HeapSize.of(new Point(1, 2))).isEqualTo(24);
        assertThat(HeapSize.of(new long[1000])).isEqualTo(8016);
        assertThat(HeapSize.of(Optional.of("я".repeat(1000)))).isBetween(2000L, 2100L);
        assertThat(HeapSize.of(new TreeMap<>(Map.of(1, new StringBuilder("x".repeat(1000))))))
                .isGreaterThan(1000);
    }

    @Test
    void whatManyShareCountsOnce() {
        assertThat(HeapSize.of(Collections.nCopies(1000, new int[1000]))).isLessThan(100_000);
    }

    @Test
    void aLongRingEndsAndItsTransientFieldsAreLeftOut() {
        Ring first = new Ring();
        Ring last = first;
        for (int i = 0; i < 100; i++) {
            last.next = new Ring();
            last = last.next;
        }
        last.next = first;

        assertThat(HeapSize.of(first)).isBetween(1600L, 3200L);
    }

    static Stream<Object> stored() {
        List<Object> items =
                Arrays.asList(null, 1000, 0.5, true, "é".repeat(100), Map.of(), List.of(1), Map.of("x", 1, "y", 2));
        return Stream.concat(
                items.stream().map(item -> Json.mapper().valueToTree(Collections.nCopies(500, item))),
                Stream.of(
                        IntStream.range(0, 500).mapToObj(i -> new Point(i, i)).toList(),
                        IntStream.range(0, 500).boxed().collect(Collectors.toMap(i -> "k" + i, i -> new int[i])),
                        Collections.nCopies(500, TimeUnit.DAYS).stream().toList()));
    }

    @ParameterizedTest
    @MethodSource("stored")
    void whatLoadingWillTakeIsKnownBeforehand(Object value) throws IOException {
        byte[] bytes = Graph.bytesOf(value);
        long[] taken = {LoadSize.ofStored(bytes.length)};
        Binder binder = new Binder(problem -> {});
        binder.reportTo(more -> taken[0] += more);
        binder.bind(Graph.read(bytes, more -> taken[0] += more).root(0), Object.class, "it");

        assertThat(HeapSize.weigh(value).loadBytes()).isGreaterThan(taken[0] * 7 / 8);
    }
}
