package dev.statewire.transport.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private final List<String> evicted = new ArrayList<>();
    private final Backlog backlog = new Backlog(100);

    private Backlog.Entry enter(String source, String name, long weight) {
        Backlog.Entry entry = backlog.entry(source, () -> evicted.add(name));
        entry.weigh(weight);
        return entry;
    }

    @Test
    void behindOneAddressTheOldestMakesRoom() {
        IntStream.range(0, 103).forEach(i -> enter("proxy", "c" + i, 1));

        assertThat(evicted).containsExactly("c0", "c1", "c2");
    }

    @Test
    void aSourceThatFloodsEvictsOnlyItsOwn() {
        enter("ann", "ann", 1);
        IntStream.range(0, 1000).forEach(i -> enter("flood", "flood", 1));

        assertThat(evicted).hasSize(901).containsOnly("flood");
    }

    @Test
    void aLargeNewcomerDisplacesThoseWhoHaveHeldOnForLong() {
        IntStream.range(0, 10).forEach(i -> enter("holder" + i, "holder" + i, 10));
        enter("ann", "ann", 25);

        assertThat(evicted).containsExactly("holder0", "holder1", "holder2");
    }

    @Test
    void whatIsFinishedOrEvictedWeighsNothing() {
        enter("ann", "ann", 60).weigh(0);
        Backlog.Entry tooLarge = enter("bob", "bob", 101);
        tooLarge.weigh(50);

        assertThat(evicted).containsExactly("bob");
        assertThat(backlog.hasRoom(100)).isTrue();
        assertThat(backlog.weightOf("bob")).isZero();
    }

    @Test
    void itIsCongestedUntilTheEvictedHaveLetGo() {
        Backlog.Entry first = enter("flood", "first", 60);
        assertThat(backlog.isCongested()).isFalse();

        enter("flood", "second", 60);
        assertThat(backlog.isCongested()).isTrue();
        first.weigh(0);
        assertThat(backlog.isCongested()).isFalse();
    }
}
