package dev.statewire.transport.websocket;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Internal;
import dev.statewire.transport.http.ConnectionGuard;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.internal.RawRequest;
import dev.statewire.transport.internal.Strangers;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** A port that serves a {@link WebSocketTransport} and nothing else, for a program that has no HTTP server. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the socket.
public final class WebSocketServer implements AutoCloseable {

    private final Channel port;
    private final boolean secure;

    private WebSocketServer(Channel port, boolean secure) {
        this.port = port;
        this.secure = secure;
    }

    /** Blocks until it listens. Port 0 takes any that is free. */
    public static WebSocketServer bind(WebSocketTransport transport, InetSocketAddress address) {
        return bind(transport, address, null);
    }

    /** The same with TLS, unless that is null. */
    public static WebSocketServer bind(
            WebSocketTransport transport, InetSocketAddress address, @Nullable SSLContext tls) {
        return bind(
                () -> new Upgrader(transport, true),
                address,
                tls == null ? null : tls::createSSLEngine,
                NettyLoop.shared().netty().parent());
    }

    /** A port for other nodes, where each link begins with a hello. The threads must be of the kind that the rooms run on. */
    @Internal
    public static WebSocketServer bind(
            WebSocketTransport transport,
            InetSocketAddress address,
            @Nullable Supplier<SSLEngine> tls,
            EventLoopGroup threads) {
        return bind(() -> new Upgrader(transport, false), address, tls, threads);
    }

    private static WebSocketServer bind(
            Supplier<Upgrader> upgraders,
            InetSocketAddress address,
            @Nullable Supplier<SSLEngine> tls,
            EventLoopGroup threads) {
        Strangers strangers = new Strangers(Strangers.usualLimit(), () -> {});
        Channel port = new ServerBootstrap()
                .group(threads)
                .channelFactory(threads instanceof EpollEventLoopGroup ? EpollServerSocketChannel::new : NioPort::new)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel socket) {
                        if (tls != null) {
                            SSLEngine engine = tls.get();
                            engine.setUseClientMode(false);
                            socket.pipeline().addLast(new SslHandler(engine));
                        }
                        socket.pipeline()
                                .addLast(
                                        new ConnectionGuard(socket, strangers, pipeline -> null),
                                        new HttpServerCodec(),
                                        new HttpObjectAggregator(0),
                                        upgraders.get());
                    }
                })
                .bind(address)
                .syncUninterruptibly()
                .channel();
        return new WebSocketServer(port, tls != null);
    }

    /** What to give a client as its server. */
    public URI url() {
        InetSocketAddress local = (InetSocketAddress) port.localAddress();
        String host = local.getAddress().isAnyLocalAddress() ? "localhost" : local.getHostString();
        return URI.create(
                (secure ? "wss://" : "ws://") + (host.contains(":") ? "[" + host + "]" : host) + ":" + local.getPort());
    }

    /** Closes the port. Open links belong to the transport. */
    @Override
    public void close() {
        port.close().syncUninterruptibly();
    }

    /** Gives each connection its {@link WebSocketTransport#KERNEL_SOCKET}. */
    private static final class NioPort extends NioServerSocketChannel {
        @Override
        protected int doReadMessages(List<Object> accepted) throws IOException {
            SocketChannel socket = javaChannel().accept();
            if (socket == null) {
                return 0;
            }
            Channel connection = new NioSocketChannel(this, socket);
            connection.attr(WebSocketTransport.KERNEL_SOCKET).set(socket);
            accepted.add(connection);
            return 1;
        }
    }

    private static final class Upgrader extends SimpleChannelInboundHandler<FullHttpRequest> {
        private final WebSocketTransport transport;
        private final boolean takesStockClients;

        Upgrader(WebSocketTransport transport, boolean takesStockClients) {
            this.takesStockClients = takesStockClients;
            this.transport = transport;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
            if (request.decoderResult().isFailure()) {
                context.close();
                return;
            }
            WebSocketTransport.Answer answer = transport.answer(
                    request.protocolVersion().equals(HttpVersion.HTTP_1_1)
                            && request.method().equals(HttpMethod.GET),
                    request.headers().get("Host"),
                    request.headers()::get);
            FullHttpResponse response = new DefaultFullHttpResponse(
                    HttpVersion.HTTP_1_1,
                    HttpResponseStatus.valueOf(answer.status()),
                    Unpooled.copiedBuffer(answer.body(), UTF_8));
            answer.headers().forEach(response.headers()::set);
            if (answer.upgrades()) {
                context.writeAndFlush(response);
                String[] target = request.uri().split("\\?", 2);
                RawRequest asked = RawRequest.read(
                        target.length == 1 ? null : target[1], request.headers().get("Authorization"));
                transport.adopt(context.channel(), target[0], takesStockClients ? asked : null);
            } else {
                context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
            context.close();
        }
    }
}
