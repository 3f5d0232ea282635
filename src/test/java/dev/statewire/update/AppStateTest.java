package dev.statewire.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class AppStateTest {
    private final AppState state = new AppState();

    @Test
    void thirtyTwoThreadsLoseNoUpdateAndSeeNoHalfOfOne() throws Exception {
        state.mapInfo(info -> new Info("0", 0));
        CyclicBarrier start = new CyclicBarrier(32);
        Callable<Void> writer = () -> {
            start.await();
            for (int i = 0; i < 20_000; i++) {
                state.mapInfo(info -> {
                    return info.withOneMoreInvalid().withVersion(String.valueOf(info.countInvalidPackages() + 1));
                });
                Info seen = state.info();
                assertThat(seen.currentVersion()).isEqualTo(String.valueOf(seen.countInvalidPackages()));
            }
            return null;
        };
        ExecutorService threads = Executors.newFixedThreadPool(32);
        for (Future<Void> done : threads.invokeAll(Collections.nCopies(32, writer))) {
            done.get();
        }
        threads.shutdown();
        assertThat(state.info()).isEqualTo(new Info("640000", 640_000));
    }

    @Test
    void aClosureThatFailsChangesNothingAndFreesTheLock() {
        assertThatIllegalStateException()
                .isThrownBy(() -> state.mapInfo(info -> {
                    throw new IllegalStateException();
                }));
        assertThatNullPointerException().isThrownBy(() -> state.mapInfo(info -> null));
        assertThatIllegalStateException()
                .isThrownBy(() -> state.mapInfo(info -> state.mapInfo(Info::withOneMoreInvalid)));
        assertThat(CompletableFuture.supplyAsync(() -> state.mapInfo(info -> info))
                        .join())
                .isEqualTo(Info.INITIAL);
    }

    @Test
    void aReaderDoesNotWaitForAWriter() {
        state.mapInfo(info -> {
            assertThat(CompletableFuture.supplyAsync(state::info).join()).isEqualTo(Info.INITIAL);
            return info.withVersion("2");
        });
    }
}
