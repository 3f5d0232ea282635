package dev.statewire.room.runtime;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one way into a room's code. Inputs run in order, and never inside one another. */
public final class InputQueue implements Executor {
    /** Handlers that keep causing inputs must still let the thread do other work. */
    private static final int MAX_IN_A_ROW = 4096;

    private final RoomLoop loop;
    private final Consumer<Input> dispatch;
    private final Runnable done;
    private final Queue<Input> waiting = new ArrayDeque<>(2);
    private final Queue<Runnable> after = new ArrayDeque<>(0);

    /** In a replay, where what the room causes itself is in the recording too; and once the room has moved. */
    private boolean shut;

    /** Runs when nothing else waits; null until the room closes. */
    private @Nullable Input last;

    private boolean busy;
    private boolean inHandler;
    private boolean drainScheduled;

    /**
     * @param dispatch must not throw
     * @param done follows each input, and the tasks that it left for {@linkplain #afterInput after}
     */
    InputQueue(RoomLoop loop, Consumer<Input> dispatch, Runnable done) {
        this.loop = loop;
        this.dispatch = dispatch;
        this.done = done;
    }

    /** Runs the input after any that wait; or next, when called from a handler. The room's clock stays where it is. */
    public void add(Input input) {
        waiting.add(input);
        drain();
    }

    /** The same, at the present time. */
    public void addNow(Input input) {
        loop.advance(loop.nowNs());
        add(input);
    }

    /** Queues an input from the middle of a session's own work, where the room's code must not run. */
    public void addLater(Input input) {
        waiting.add(input);
        if (!busy) {
            scheduleDrain();
        }
    }

    /** Runs the input after all that wait, and all that those cause. */
    void addLast(Input input) {
        loop.advance(loop.nowNs());
        last = input;
        drain();
    }

    /** Runs the task when the handler that is running has ended; at once if there is none. */
    public void afterInput(Runnable task) {
        if (inHandler) {
            after.add(task);
        } else {
            task.run();
        }
    }

    /** Completes a future of the room's code, as an input. */
    @Override
    public void execute(Runnable callback) {
        addLater(new Input.Callback(callback));
    }

    /** Lets nothing more in, but for {@link #replay}. */
    public void shut() {
        shut = true;
    }

    boolean isShut() {
        return shut;
    }

    public void replay(long ageNs, Input input) {
        loop.replayAge(ageNs);
        run(input);
        waiting.clear();
    }

    public boolean isIdle() {
        return !busy && waiting.isEmpty() && last == null;
    }

    public boolean isBusy() {
        return busy;
    }

    /** Runs what waits. */
    public void drain() {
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
            Input closing = last;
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

    private void scheduleDrain() {
        if (!drainScheduled) {
            drainScheduled = true;
            loop.execute(() -> {
                drainScheduled = false;
                loop.advance(loop.nowNs());
                drain();
            });
        }
    }

    private void run(Input input) {
        inHandler = true;
        dispatch.accept(input);
        inHandler = false;
        while (!after.isEmpty()) {
            after.remove().run();
        }
        done.run();
    }
}
