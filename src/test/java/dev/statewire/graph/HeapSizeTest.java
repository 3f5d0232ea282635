package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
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
}
