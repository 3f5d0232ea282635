package dev.statewire.server;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.statewire.server.http.Internals;
import dev.statewire.settings.SettingException;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NettyLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/**
 * The threads that rooms and their sockets run on, made on first use. They are apart from Vert.x's, so that a slow
 * room cannot hold up HTTP or a health check; and of the same kind, so that a socket can move over.
 */
@Singleton
final class RoomThreads {
    private static final int MAX_THREADS = 1024;

    private final Vertx vertx;
    private final int threads;
    private @Nullable EventLoopGroup group;

    RoomThreads(Vertx vertx, RoomSettings settings) {
        this.vertx = vertx;
        this.threads = settings.threads().orElse(Runtime.getRuntime().availableProcessors());
        if (threads < 1 || threads > MAX_THREADS) {
            throw new SettingException("statewire.rooms.threads", "must be from 1 to " + MAX_THREADS);
        }
    }

    synchronized Loop next() {
        if (group == null) {
            group = Internals.threadsLike(vertx, threads, new DefaultThreadFactory("statewire-room", true));
        }
        return new NettyLoop(group.next());
    }

    void shutDown() {
        EventLoopGroup made;
        synchronized (this) {
            made = group;
        }
        if (made != null) {
            made.shutdownGracefully(0, 2, SECONDS).awaitUninterruptibly(3, SECONDS);
        }
    }
}
