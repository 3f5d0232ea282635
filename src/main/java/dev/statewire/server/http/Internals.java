package dev.statewire.server.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.AbstractNioChannel;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.impl.VertxInternal;
import io.vertx.core.net.impl.ConnectionBase;
import io.vertx.core.net.impl.VertxHandler;
import io.vertx.core.spi.transport.Transport;
import java.nio.channels.WritableByteChannel;
import java.util.Optional;
import java.util.concurrent.ThreadFactory;

/** All that Statewire takes from the insides of Vert.x and Netty. {@code InternalsTest} says which part an upgrade has broken. */
public final class Internals {
    private static final int IO_RATIO = 50;

    private Internals() {}

    /** New threads of the kind that Vert.x's own are, so that a socket can move over. */
    public static EventLoopGroup threadsLike(Vertx vertx, int threads, ThreadFactory names) {
        return ((VertxInternal) vertx)
                .transport()
                .eventLoopGroup(Transport.IO_EVENT_LOOP_GROUP, threads, names, IO_RATIO);
    }

    static Channel channelOf(HttpConnection connection) {
        return ((ConnectionBase) connection).channel();
    }

    /**
     * Tells Vert.x that the connection has ended, so that its metrics and buffers let go of it. It stays open. Those who
     * follow the HTTP connection hear that too, which an upgrade keeps from them: dev mode would close it at each reload.
     */
    static void disown(HttpConnection upgraded) {
        Channel socket = channelOf(upgraded);
        ((Promise<?>) ((ConnectionBase) upgraded).closeFuture()).tryComplete();
        ChannelHandlerContext vertx = socket.pipeline().context(VertxHandler.class);
        ((VertxHandler<?>) vertx.handler()).channelInactive(vertx);
    }

    /** Empty on a native transport. */
    static Optional<WritableByteChannel> kernelSocketOf(Channel socket) {
        return socket.unsafe() instanceof AbstractNioChannel.NioUnsafe nio
                        && nio.ch() instanceof WritableByteChannel kernel
                ? Optional.of(kernel)
                : Optional.empty();
    }
}
