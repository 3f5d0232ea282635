package dev.statewire.transport;

import java.util.concurrent.Executor;

/** One thread and its clock: a real event loop, or the simulation's. Tasks run in the order given. */
public interface Loop extends Executor {
    /** Monotonic, with no fixed origin. */
    long nowNs();

    /** Whether the caller is this loop's thread. */
    boolean isCurrent();

    /** Runs the task once on this loop, after this many nanoseconds. */
    Timer schedule(long delayNs, Runnable task);

    /** A task that is yet to run. */
    @FunctionalInterface
    interface Timer {
        /** Keeps the task from running; does nothing if it has run. */
        void cancel();
    }
}
