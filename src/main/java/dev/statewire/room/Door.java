package dev.statewire.room;

import dev.statewire.session.Refusal;
import dev.statewire.transport.Loop;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The one way into a room's code. Inputs run in order and never inside one another, and a failure stops at the door. */
final class Door<U, D> implements Executor {
    /** Handlers that keep causing inputs must still let the thread do other work. */
    private static final int MAX_IN_A_ROW = 4096;

    private final RoomHost<U, D> host;
    private final Loop loop;
    private final BiConsumer<Input<U, D>, String> onRefused;
    private final Queue<Input<U, D>> waiting = new ArrayDeque<>(2);
    private final Queue<Runnable> after = new ArrayDeque<>(0);
    private long openedNs;

    /** In a replay, where what the room causes itself is in the recording too; and once the room has moved. */
    private boolean shut;

    /** Runs when nothing else waits; null until the room closes. */
    private @Nullable Input<U, D> last;

    private boolean busy;
    private boolean inHandler;
    private boolean drainScheduled;
    private long nowNs;

    /** @param onRefused hears of an input whose handler threw, with what the client may be told */
    Door(RoomHost<U, D> host, BiConsumer<Input<U, D>, String> onRefused) {
        this.host = host;
        this.loop = host.loop;
        this.onRefused = onRefused;
        this.openedNs = loop.nowNs();
    }

    /** The room's age at the present input. */
    long nowNs() {
        return nowNs;
    }

    /** Turns a time of the room into one of its loop. */
    long toLoopNs(long roomNs) {
        return openedNs + roomNs;
    }

    /** Sets the time of the inputs that follow. */
    void advance(long loopNs) {
        nowNs = Math.max(nowNs, loopNs - openedNs);
    }

    /** Runs the input now, after any that wait; or next, when called from a handler. */
    void enter(Input<U, D> input) {
        waiting.add(input);
        drain();
    }

    /** Queues an input from the middle of the session's own work, where the room's code must not run. */
    void enterSoon(Input<U, D> input) {
        waiting.add(input);
        if (!busy) {
            scheduleDrain();
        }
    }

    /** Runs the input after all that wait, and all that those cause. */
    void enterLast(Input<U, D> input) {
        last = input;
        drain();
    }

    /** Runs the task when the handler that is running has ended; at once if there is none. */
    void afterInput(Runnable task) {
        if (inHandler) {
            after.add(task);
        } else {
            task.run();
        }
    }

    /** Completes a future of the room's code, as an input. */
    @Override
    public void execute(Runnable callback) {
        enterSoon(new Input.Callback<>(callback));
    }

    private void drain() {
        if (shut) {
            waiting.clear();
        }
        if (busy || shut) {
            return;
        }
        busy = true;
        try {
            for (int i = waiting.size() + MAX_IN_A_ROW; i > 0 && !waiting.isEmpty(); i--) {
                run(waiting.remove());
            }
            Input<U, D> closing = last;
            if (closing != null && waiting.isEmpty()) {
                last = null;
                run(closing);
            }
        } finally {
            busy = false;
        }
        if (!waiting.isEmpty()) {
            scheduleDrain();
        }
    }

    /** Goes on from this age. */
    void restore(long ageNs) {
        nowNs = ageNs;
        openedNs = loop.nowNs() - ageNs;
    }

    /** Lets nothing more in, but for {@link #replay}. */
    void shut() {
        shut = true;
    }

    /** Runs what waits, and says whether that was all. */
    boolean settle() {
        drain();
        return isIdle();
    }

    boolean isIdle() {
        return !busy && waiting.isEmpty();
    }

    void replay(long atNs, Input<U, D> input) {
        restore(atNs);
        run(input);
        waiting.clear();
    }

    boolean isBusy() {
        return busy;
    }

    private void scheduleDrain() {
        if (!drainScheduled) {
            drainScheduled = true;
            loop.execute(() -> {
                drainScheduled = false;
                advance(loop.nowNs());
                drain();
            });
        }
    }

    private void run(Input<U, D> input) {
        if (input instanceof Input.Tick) {
            host.saver.ticked();
        } else {
            host.saver.changed();
        }
        host.check.changed();
        inHandler = true;
        try {
            host.recorder.before(input);
            host.handlers.run(input);
        } catch (Refusal refusal) {
            onRefused.accept(input, String.valueOf(refusal.getMessage()));
        } catch (Throwable failure) {
            String what = input instanceof Input.Message<U, D> message
                    ? message.type().name() + " from " + message.from().id()
                    : input.getClass().getSimpleName();
            host.log.error("the handler of " + what + " failed", failure);
            onRefused.accept(input, "the handler failed");
        }
        inHandler = false;
        while (!after.isEmpty()) {
            after.remove().run();
        }
        host.recorder.after();
    }
}
