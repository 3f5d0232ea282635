package dev.statewire.transport.internal;

import dev.statewire.transport.Loop;
import java.util.Comparator;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;

/** A loop whose clock jumps to the next task. Whoever steps it is its thread. */
public final class VirtualLoop implements Loop {
    /** Far more than any real burst; a loop that gets here is spinning. */
    private static final int MAX_TASKS_AT_ONE_TIME = 10_000_000;

    private record Task(long dueNs, long order, Runnable run) {}

    private final TreeSet<Task> tasks =
            new TreeSet<>(Comparator.comparingLong(Task::dueNs).thenComparingLong(Task::order));
    private long nowNs;
    private long order;
    private int tasksAtThisTime;

    @Override
    public long nowNs() {
        return nowNs;
    }

    @Override
    public boolean isCurrent() {
        return true;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(new Task(nowNs, order++, task));
    }

    @Override
    public Timer schedule(long delayNs, Runnable run) {
        Task task = new Task(nowNs + Math.max(0, delayNs), order++, run);
        tasks.add(task);
        return () -> tasks.remove(task);
    }

    /** Runs tasks until the condition holds; false if it still does not after this long. */
    public boolean runUntil(BooleanSupplier condition, long patienceNs) {
        long endNs = nowNs() + patienceNs;
        while (!condition.getAsBoolean()) {
            if (!step(endNs)) {
                return false;
            }
        }
        return true;
    }

    /** Runs the next task, if it is due by {@code limitNs}; otherwise moves the clock there. */
    public boolean step(long limitNs) {
        if (tasks.isEmpty() || tasks.first().dueNs() > limitNs) {
            nowNs = Math.max(nowNs, limitNs);
            return false;
        }
        Task task = tasks.first();
        tasks.remove(task);
        tasksAtThisTime = task.dueNs() > nowNs ? 0 : tasksAtThisTime + 1;
        if (tasksAtThisTime > MAX_TASKS_AT_ONE_TIME) {
            throw new AssertionError("tasks keep coming, and no time passes");
        }
        nowNs = task.dueNs();
        task.run().run();
        return true;
    }
}
