package dev.statewire.client.connection;

import dev.statewire.internal.Causes;
import dev.statewire.internal.LogThrottle;
import java.lang.System.Logger.Level;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Takes events off the network thread and runs them in order: on an executor, or when polled. For any thread. */
public final class EventQueue {
    public static final System.Logger LOG = System.getLogger("dev.statewire.client");

    private static final LogThrottle REJECTIONS = new LogThrottle(LOG, InstantSource.system());
    private static final int OVERHEAD_BYTES = 96;

    private record Event(Runnable run, int cost) {}

    /** Null when polled. */
    private final @Nullable Executor executor;

    private final long limitBytes;
    private final Runnable onRoom;
    private final Deque<Event> queue = new ArrayDeque<>();
    private long bytes;
    private boolean full;
    private boolean running;

    /** @param onRoom runs when the queue was full and has half emptied */
    public EventQueue(@Nullable Executor executor, long limitBytes, Runnable onRoom) {
        this.executor = executor;
        this.limitBytes = limitBytes;
        this.onRoom = onRoom;
    }

    public void add(Runnable event) {
        add(event, 0);
    }

    public void add(Runnable event, int size) {
        boolean start;
        synchronized (this) {
            queue.add(new Event(event, size + OVERHEAD_BYTES));
            bytes += size + OVERHEAD_BYTES;
            full |= bytes > limitBytes;
            start = executor != null && !running;
            running |= start;
        }
        if (start && executor != null) {
            start(executor);
        }
    }

    /** An application may shut its executor down as it closes the client, which must still get to its end. */
    private void start(Executor on) {
        try {
            on.execute(() -> run(Long.MAX_VALUE));
        } catch (RejectedExecutionException e) {
            synchronized (this) {
                running = false;
            }
            REJECTIONS.warn(() -> "A client's executor takes no tasks, so its listeners wait: " + Causes.describe(e));
        }
    }

    /** Changes the last event's data, if this is that event and it has not been taken yet. */
    public synchronized boolean amend(Runnable event, Runnable change) {
        boolean waits = !queue.isEmpty() && queue.getLast().run().equals(event);
        if (waits) {
            change.run();
        }
        return waits;
    }

    /** Whether the link should stop reading. */
    public synchronized boolean isFull() {
        return full;
    }

    /** Runs the events that are waiting now, and none that come meanwhile, so that a frame always ends. */
    public int poll() {
        if (executor != null) {
            throw new IllegalStateException("this client runs its listeners by itself; build it with polled()");
        }
        int waiting;
        synchronized (this) {
            waiting = queue.size();
        }
        return (int) run(waiting);
    }

    private long run(long most) {
        long count = 0;
        for (Event event; count < most && (event = take()) != null; count++) {
            guarded(event.run());
        }
        return count;
    }

    private synchronized @Nullable Event take() {
        Event event = queue.poll();
        if (event == null) {
            running = false;
            return null;
        }
        bytes -= event.cost();
        if (full && bytes <= limitBytes / 2) {
            full = false;
            onRoom.run();
        }
        return event;
    }

    public static void guarded(Runnable listener) {
        try {
            listener.run();
        } catch (RuntimeException | Error e) {
            LOG.log(Level.ERROR, "A listener failed", e);
        }
    }
}
