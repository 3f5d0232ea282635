package dev.statewire.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;

/** Daemon threads for code that may block. They end when idle. */
public final class Workers {
    /** For rooms' offloaded work. Each room bounds what it queues here. */
    public static final Executor BOUNDED = bounded("statewire-worker", 32);

    /** For clients' listeners. Each client has one task here at most. */
    public static final Executor ELASTIC =
            Executors.newCachedThreadPool(new DefaultThreadFactory("statewire-listener", true));

    private Workers() {}

    public static Executor bounded(String name, int threads) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                threads, threads, 60, SECONDS, new LinkedBlockingQueue<>(), new DefaultThreadFactory(name, true));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }
}
