package dev.statewire.transport.internal;

import dev.statewire.transport.Loop;
import org.jspecify.annotations.Nullable;

/**
 * One timer for an owner with a moving deadline. It is moved only to an earlier time, so it may ring early: the owner
 * looks at what is due and sets it again. Used on its loop only.
 */
public final class Alarm {
    /** The deadline of what has none. */
    public static final long NEVER = Long.MAX_VALUE;

    private final Loop loop;
    private final Runnable ring;
    private long dueNs = NEVER;
    private Loop.@Nullable Timer timer;

    public Alarm(Loop loop, Runnable ring) {
        this.loop = loop;
        this.ring = ring;
    }

    /** Rings at {@code deadlineNs} or before. */
    public void ringBy(long deadlineNs) {
        if (deadlineNs < dueNs) {
            cancel();
            dueNs = deadlineNs;
            timer = loop.schedule(Math.max(0, deadlineNs - loop.nowNs()), () -> {
                dueNs = NEVER;
                timer = null;
                ring.run();
            });
        }
    }

    public void cancel() {
        if (timer != null) {
            timer.cancel();
        }
        timer = null;
        dueNs = NEVER;
    }
}
