package dev.statewire.transport.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.transport.Loop;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;

/** A real loop. */
public record NettyLoop(EventLoop netty) implements Loop {
    /** One of the daemon threads that clients and embedded servers share. */
    public static NettyLoop shared() {
        return new NettyLoop(Shared.GROUP.next());
    }

    /** The Netty loop behind {@code loop}, which a socket needs. */
    public static EventLoop of(Loop loop) {
        if (loop instanceof NettyLoop real) {
            return real.netty;
        }
        throw new IllegalArgumentException("a socket cannot run on a simulated loop");
    }

    @Override
    public void execute(Runnable task) {
        try {
            netty.execute(task);
        } catch (RejectedExecutionException shutDown) {
            // Its sockets are closed, and what it owned has nothing left to do.
        }
    }

    @Override
    public long nowNs() {
        return System.nanoTime();
    }

    @Override
    public boolean isCurrent() {
        return netty.inEventLoop();
    }

    @Override
    public Timer schedule(long delayNs, Runnable task) {
        // Netty would keep a failure in the future, where nobody looks.
        Future<?> scheduled = netty.schedule(() -> runLoudly(task), delayNs, NANOSECONDS);
        return () -> scheduled.cancel(false);
    }

    private static void runLoudly(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            System.getLogger(NettyLoop.class.getName()).log(System.Logger.Level.ERROR, "A timer failed", e);
        }
    }

    private static final class Shared {
        static final EventLoopGroup GROUP = new NioEventLoopGroup(
                Runtime.getRuntime().availableProcessors(), new DefaultThreadFactory("statewire", true));
    }
}
