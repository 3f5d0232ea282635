package dev.statewire.update.polling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.update.FeedException;
import dev.statewire.update.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PollerTest {
    private static final Outcome FAILED = new Outcome.Failed(FeedException.Fault.STATUS, "503");

    @Test
    void failuresBackOffToSixteenIntervalsAndAnyAnswerResets() {
        PollSchedule schedule = new PollSchedule(Duration.ofSeconds(1), new Random(1));
        for (long intervals : new long[] {2, 4, 8}) {
            assertThat(schedule.pauseAfter(FAILED).toMillis()).isBetween(900 * intervals, 1100 * intervals);
        }
        List<Long> longest = Stream.generate(() -> schedule.pauseAfter(FAILED).toMillis())
                .limit(100)
                .toList();
        assertThat(longest).allSatisfy(pause -> assertThat(pause).isBetween(14_400L, 16_000L));
        assertThat(longest.stream().distinct()).hasSizeGreaterThan(50);
        assertThat(schedule.pauseAfter(new Outcome.NothingNew()).toMillis()).isBetween(900L, 1100L);
    }

    @Test
    void pollingGoesOnAfterAPollThrows() {
        List<Outcome> outcomes = new CopyOnWriteArrayList<>();
        try (Poller poller = new Poller(
                () -> {
                    throw new IllegalStateException("broken");
                },
                outcomes::add,
                new PollSchedule(Duration.ofMillis(1), new Random(1)),
                Poller.Turns.ALWAYS)) {
            poller.start();
            await().until(() -> outcomes.size() > 2);
            assertThat(poller.hasDied()).isFalse();
        }
        assertThat(outcomes).hasOnlyElementsOfType(Outcome.Failed.class);
    }
}
