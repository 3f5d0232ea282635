package dev.statewire.room.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.transport.internal.VirtualLoop;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class InputQueueTest {
    private final VirtualLoop thread = new VirtualLoop();
    private final List<String> seen = new ArrayList<>();
    private final InputQueue inputs = new InputQueue(
            new RoomLoop(thread, InstantSource.system(), nowNs -> {}),
            input -> ((Input.Callback) input).callback().run(),
            () -> seen.add("|"));

    private Input noting(String name) {
        return new Input.Callback(() -> seen.add(name));
    }

    @Test
    void whatAHandlerCausesFollowsItAndItsOwnLastTasks() {
        inputs.add(new Input.Callback(() -> {
            inputs.addLast(noting("last"));
            inputs.add(noting("caused"));
            inputs.afterInput(() -> seen.add("task"));
            seen.add("first");
        }));

        assertThat(seen).containsExactly("first", "task", "|", "caused", "|", "last", "|");
        assertThat(inputs.isIdle()).isTrue();
    }

    @Test
    void anInputForLaterWaitsForTheLoopButIsNotOvertaken() {
        inputs.addLater(noting("queued"));
        assertThat(seen).isEmpty();

        inputs.add(noting("next"));
        assertThat(seen).containsExactly("queued", "|", "next", "|");
    }

    @Test
    void aHandlerThatKeepsCausingInputsLetsTheThreadDoOtherWork() {
        thread.execute(() -> seen.add("other work"));
        inputs.add(chainOf(10_000));
        while (thread.step(0)) {
            // Each pass is a task.
        }

        assertThat(seen).hasSize(10_002);
        assertThat(seen.indexOf("other work")).isBetween(1, 5_000);
    }

    private Input chainOf(int more) {
        return more == 0 ? new Input.Callback(() -> {}) : new Input.Callback(() -> inputs.add(chainOf(more - 1)));
    }

    @Test
    void onceShutItRunsOnlyWhatIsReplayed() {
        inputs.shut();
        inputs.add(noting("live"));
        inputs.replay(0, noting("replayed"));

        assertThat(seen).containsExactly("replayed", "|");
    }
}
