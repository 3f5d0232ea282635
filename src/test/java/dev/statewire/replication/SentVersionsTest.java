package dev.statewire.replication;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SentVersionsTest {
    private final SentVersions sent = new SentVersions();

    private long[] known(long upTo) {
        return LongStream.rangeClosed(0, upTo).filter(sent::contains).toArray();
    }

    @Test
    void aVersionThatWasSkippedIsNotAmongThem() {
        assertThat(known(12)).isEmpty();

        LongStream.of(2, 3, 3, 4, 6, 9, 10).forEach(sent::add);

        assertThat(known(12)).containsExactly(2, 3, 4, 6, 9, 10);
    }

    @Test
    void theOldestIsForgottenPast256Runs() {
        LongStream.rangeClosed(1, 256).forEach(run -> sent.add(2 * run));
        assertThat(known(600)).hasSize(256).startsWith(2);

        sent.add(514);

        assertThat(known(600)).hasSize(256).startsWith(4).endsWith(514);
    }

    @Test
    void versionsInARowAreOneRunHoweverMany() {
        LongStream.rangeClosed(1, 1000).forEach(sent::add);

        assertThat(known(1001)).hasSize(1000);
    }
}
