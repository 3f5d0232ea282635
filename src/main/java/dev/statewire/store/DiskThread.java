package dev.statewire.store;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.transport.Loop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;

/** The one thread that waits for a server's disk. It ends when it has nothing to do. */
final class DiskThread implements Loop {
    private static final String NAME = "statewire-disk";

    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory(NAME, true));

    DiskThread() {
        thread.setRemoveOnCancelPolicy(true);
        thread.setKeepAliveTime(1, MINUTES);
        thread.allowCoreThreadTimeOut(true);
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(task);
    }

    @Override
    public Timer schedule(long delayNs, Runnable task) {
        Future<?> scheduled = thread.schedule(task, delayNs, NANOSECONDS);
        return () -> scheduled.cancel(false);
    }

    @Override
    public long nowNs() {
        return System.nanoTime();
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread().getName().startsWith(NAME);
    }
}
