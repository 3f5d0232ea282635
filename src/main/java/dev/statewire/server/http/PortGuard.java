package dev.statewire.server.http;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.statewire.room.RoomServer;
import dev.statewire.transport.http.ConnectionGuard;
import dev.statewire.transport.internal.Strangers;
import dev.statewire.update.polling.PollLog;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.SingleThreadEventLoop;
import io.netty.util.concurrent.EventExecutor;
import io.quarkus.netty.BossEventLoopGroup;
import io.quarkus.vertx.http.HttpServer;
import io.quarkus.vertx.http.HttpServerOptionsCustomizer;
import io.quarkus.vertx.http.HttpServerStart;
import io.quarkus.vertx.http.HttpsServerStart;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.ObservesAsync;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.net.InetSocketAddress;
import java.util.Iterator;

/**
 * Gives each connection to the public ports a {@link ConnectionGuard}. Quarkus has no hook for a new connection, so this
 * finds each port among the sockets of Netty's accepting thread, and stands in its pipeline.
 */
@Singleton
@SuppressWarnings("FutureReturnValueIgnored") // A look that is not made finds nothing.
final class PortGuard implements HttpServerOptionsCustomizer {
    private static final String NAME = "statewire-port-guard";

    /** Quarkus says only some time after it that a port is open. Until then it is looked for each millisecond. */
    private static final int MAX_LOOKS = 2000;

    private final EventLoopGroup acceptors;
    private final Instance<RoomServer> server;

    PortGuard(@BossEventLoopGroup EventLoopGroup acceptors, Instance<RoomServer> server) {
        this.acceptors = acceptors;
        this.server = server;
    }

    @Override
    public void customizeHttpServer(HttpServerOptions options) {
        guard(options.getPort(), MAX_LOOKS);
    }

    @Override
    public void customizeHttpsServer(HttpServerOptions options) {
        if (options.getKeyCertOptions() != null) {
            guard(options.getPort(), MAX_LOOKS);
        }
    }

    void opened(@ObservesAsync HttpServerStart event, HttpServer http) {
        guard(http.getPort(), 1);
    }

    void openedWithTls(@ObservesAsync HttpsServerStart event, HttpServer http) {
        guard(http.getSecurePort(), 1);
    }

    /** The one reply of ours that can be large. */
    void weighFeed(@Observes Router router, PollLog polls) {
        router.get("/api/feed").handler(context -> {
            ConnectionGuard guard = Internals.channelOf(context.request().connection())
                    .pipeline()
                    .get(ConnectionGuard.class);
            if (guard != null) {
                guard.expectReply(polls.statusBytes());
            }
            context.next();
        });
    }

    private void guard(int port, int looks) {
        Strangers strangers = server.get().strangers();
        for (EventExecutor thread : acceptors) {
            if (port > 0 && thread instanceof SingleThreadEventLoop acceptor) {
                acceptor.execute(() -> look(acceptor, port, strangers, looks));
            }
        }
    }

    private static void look(SingleThreadEventLoop acceptor, int port, Strangers strangers, int looks) {
        for (Iterator<Channel> sockets = acceptor.registeredChannelsIterator(); sockets.hasNext(); ) {
            Channel socket = sockets.next();
            if (socket instanceof ServerChannel
                    && socket.localAddress() instanceof InetSocketAddress own
                    && own.getPort() == port) {
                if (socket.pipeline().get(NAME) != null) { // Also from before a live reload.
                    socket.pipeline().remove(NAME);
                }
                socket.pipeline().addFirst(NAME, new Acceptor(strangers));
                return;
            }
        }
        if (looks > 1) {
            acceptor.schedule(() -> look(acceptor, port, strangers, looks - 1), 1, MILLISECONDS);
        }
    }

    private static final class Acceptor extends ChannelInboundHandlerAdapter {
        private final Strangers strangers;

        Acceptor(Strangers strangers) {
            this.strangers = strangers;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object accepted) {
            if (accepted instanceof Channel socket) {
                socket.pipeline().addFirst(new ConnectionGuard(socket, strangers, Http2Exchanges::of));
            }
            context.fireChannelRead(accepted);
        }
    }
}
