package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Down;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Work on other threads: when it fails, when there is too much, and when the server stops before it is back. */
class OffloadTest {
    record Results(List<String> all) {}

    private final Machine on = new Machine();
    private final List<Runnable> queued = new ArrayList<>();
    private Executor workers = queued::add;
    private Callable<?> work = () -> "done";
    private Room<Up, Down> room;
    private List<String> results;
    private Client<Up, Down> ann;

    @BeforeEach
    void start() {
        on.settings = builder -> builder.workers(task -> workers.execute(task));
        on.start(RoomType.of(GAME, made -> {
            List<String> own = made.state(Results.class, () -> new Results(new ArrayList<>()))
                    .all();
            room = made;
            results = own;
            made.onEvent(String.class, own::add);
            made.onEvent(WorkFailed.class, failed -> own.add(failed.name() + " failed: " + failed.problem()));
            made.onRequest(Twice.class, (from, twice, ticket) -> made.offload(ticket, work));
        }));
        ann = on.join(GAME, "ann");
    }

    @AfterEach
    void close() {
        on.close();
    }

    private void assertRejected(Call<Integer> call, String reason) {
        assertThatThrownBy(() -> on.sim.await("the answer", call.answer())).hasMessage(reason);
        assertThat(call.outcome()).isEqualTo(Outcome.REJECTED);
    }

    @ParameterizedTest(name = "a refusal: {0}")
    @CsvSource({"true, no such row", "false, the handler failed"})
    void onlyARefusalsTextReachesTheClientAndOnlyOtherFailuresTheLog(boolean refusal, String reason) {
        workers = Runnable::run;
        work = () -> {
            throw refusal ? new Refusal("no such row") : new IllegalStateException("no such row");
        };

        assertRejected(ann.request(new Twice(1)), reason);
        assertThat(on.log.lines).hasSize(refusal ? 0 : 1);
        on.restart();
        assertThat(results).containsExactly("Twice failed: no such row");
    }

    @Test
    void workThatTheWorkersTurnDownFails() {
        workers = task -> {
            throw new RejectedExecutionException("no thread");
        };

        assertRejected(ann.request(new Twice(1)), "the handler failed");
        assertThat(results).containsExactly("Twice failed: no thread");
    }

    @Test
    void workAndPostsShareOneLimitUntilSomeComesBack() {
        for (int i = 0; i < 10_000; i++) {
            room.offload("filler", () -> null);
        }
        assertThat(room.handle().post("too many")).isFalse();
        assertRejected(ann.request(new Twice(1)), "the room is too busy");
        assertThat(queued).hasSize(10_000);

        queued.get(0).run();
        on.sim.run(ofMillis(1));
        assertThat(List.of(room.handle().post("fits"), room.handle().post("too many")))
                .containsExactly(true, false);
        on.sim.run(ofMillis(1));
        assertThat(room.handle().post("fits again")).isTrue();
        assertThat(results).containsExactly("Twice failed: too much work is waiting", "fits");
    }

    @Test
    void aStopWaitsForWorkAndSavesItsResult() {
        room.offload("load", work);
        on.sim.after(ofMillis(1_500), queued.get(0));
        on.restart();

        assertThat(results).containsExactly("done");
    }

    @Test
    void workThatOutlastsAStopFailsOnceEachAndItsResultIsDropped() {
        room.offload("load", work);
        room.offload("load", work);
        List<String> atTheOldServer = results;
        Duration before = on.sim.now();
        on.restart();
        assertThat(on.sim.now().minus(before)).isBetween(ofSeconds(3), ofMillis(3_100));

        queued.forEach(Runnable::run);
        on.restart();
        assertThat(atTheOldServer).isEmpty();
        assertThat(results).hasSize(2).containsOnly("load failed: the room moved before it came back");
    }

    @Test
    void aResultThatComesAfterTheCloseIsDropped() {
        room.offload("load", work);
        room.close("over");
        queued.get(0).run();
        on.settle();

        assertThat(results).isEmpty();
    }
}
