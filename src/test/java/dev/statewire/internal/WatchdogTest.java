package dev.statewire.internal;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class WatchdogTest implements Watchdog.Owner {
    private final List<String> reports = new CopyOnWriteArrayList<>();
    private volatile Duration patience = ofMillis(100);
    private final Watchdog watchdog = Watchdog.ofCurrentThread();

    @Override
    public Duration patience() {
        return patience;
    }

    @Override
    public void onBlocked(Object task, Duration held, Throwable where) {
        reports.add(task + " " + held.toMillis());
    }

    @Test
    void aTaskIsReportedAgainAfterTenTimesAsLongAndNotOnceItHasEnded() {
        watchdog.begin(this, "outer");
        watchdog.begin(this, "inner");
        watchdog.end();
        await().until(() -> reports.size() == 2);
        watchdog.end();

        await().during(ofMillis(400)).until(() -> reports.equals(List.of("outer 100", "outer 1000")));
    }

    @Test
    void aThreadThatIsAlwaysBusyWithANewTaskIsNotBlocked() {
        patience = ofMillis(500);
        for (long untilNs = System.nanoTime() + 900_000_000; System.nanoTime() < untilNs; ) {
            watchdog.begin(this, "short");
            watchdog.end();
        }

        assertThat(reports).isEmpty();
    }
}
