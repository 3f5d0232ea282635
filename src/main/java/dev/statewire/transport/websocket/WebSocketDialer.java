package dev.statewire.transport.websocket;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Internal;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Bearer;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.internal.RawRequest;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** Opens WebSocket links. With wss, the server's certificate and host name are verified. */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure ends in the future that is returned.
public final class WebSocketDialer implements Dialer {
    private final URI server;

    /** Null for the JVM's trust. */
    private final @Nullable SSLContext tls;

    private final boolean verifiesName;

    /** Dials the server at this http, https, ws or wss URL, with the JVM's trust. */
    public WebSocketDialer(URI server) {
        this(server, null);
    }

    /**
     * The same, with this trust for wss unless it is null.
     *
     * @throws IllegalArgumentException if the URL has another scheme, or no host
     */
    public WebSocketDialer(URI server, @Nullable SSLContext tls) {
        this(server, tls, true);
    }

    /** Takes any certificate that this trust vouches for, whatever host it names. */
    @Internal
    public static WebSocketDialer withAnyName(URI server, @Nullable SSLContext tls) {
        return new WebSocketDialer(server, tls, tls == null);
    }

    private WebSocketDialer(URI server, @Nullable SSLContext tls, boolean verifiesName) {
        if (!String.valueOf(server.getScheme()).matches("(?i)https?|wss?") || server.getHost() == null) {
            throw new IllegalArgumentException("a server's URL starts with http://, https://, ws:// or wss://");
        }
        this.server = server;
        this.tls = tls;
        this.verifiesName = verifiesName;
    }

    @Override
    public CompletableFuture<Link> dial(Loop loop, Address address, @Nullable String token, LinkLimits limits) {
        return open(loop, address.url(server), null, limits);
    }

    @Override
    public CompletableFuture<Link> dial(
            Loop loop, Address address, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        return until(abandoned, dial(loop, address, token, limits));
    }

    @Override
    @Internal
    public CompletableFuture<Link> dialRaw(
            Loop loop, Address address, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        URI url = URI.create(address.url(server) + "?" + RawRequest.CLIENT_QUERY);
        return until(abandoned, openAs(token, loop, url, limits));
    }

    /** Opens a link to the server's URL as it is, for a server that is not Statewire. Cancelling it closes the socket. */
    public CompletableFuture<Link> dial(Loop loop, LinkLimits limits) {
        return open(loop, server, null, limits);
    }

    /** The same with this bearer token, unless it is null, for a caller who may lose patience. */
    @Internal
    public CompletableFuture<Link> dialForeign(
            Loop loop, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        return until(abandoned, openAs(token, loop, server, limits));
    }

    private static CompletableFuture<Link> until(CompletionStage<?> abandoned, CompletableFuture<Link> link) {
        abandoned.thenRun(() -> link.cancel(false));
        return link;
    }

    private CompletableFuture<Link> openAs(@Nullable String token, Loop loop, URI url, LinkLimits limits) {
        try {
            return open(loop, url, token == null ? null : Bearer.header(token, "with no session"), limits);
        } catch (Refused unfit) {
            return CompletableFuture.failedFuture(unfit);
        }
    }

    private CompletableFuture<Link> open(Loop loop, URI url, @Nullable String authorization, LinkLimits limits) {
        boolean secure = url.getScheme().toLowerCase(Locale.ROOT).matches("https|wss");
        int port = url.getPort() >= 0 ? url.getPort() : secure ? 443 : 80;
        String host = url.getHost().replaceAll("[\\[\\]]", "");
        CompletableFuture<Link> link = new CompletableFuture<>();
        Loop.Timer deadline = loop.schedule(
                limits.idleTimeout().toNanos(),
                () -> link.completeExceptionally(new SocketTimeoutException("no answer from " + host + ":" + port)));
        link.whenComplete((opened, failure) -> deadline.cancel());
        // Looking the name up blocks, so it is kept off the loop.
        CompletableFuture.supplyAsync(() -> new InetSocketAddress(host, port))
                .thenAccept(remote ->
                        connect(loop, remote, secure, new ClientUpgrade(url, authorization, limits, link), link))
                .exceptionally(failure -> {
                    link.completeExceptionally(failure);
                    return null;
                });
        return link;
    }

    private void connect(
            Loop loop, InetSocketAddress remote, boolean secure, ClientUpgrade upgrade, CompletableFuture<Link> link) {
        ChannelFuture connecting = new Bootstrap()
                .group(NettyLoop.of(loop))
                .channel(
                        NettyLoop.of(loop).parent() instanceof EpollEventLoopGroup
                                ? EpollSocketChannel.class
                                : NioSocketChannel.class)
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel socket) throws NoSuchAlgorithmException {
                        if (secure) {
                            socket.pipeline().addLast(new SslHandler(engine(remote)));
                        }
                        socket.pipeline().addLast(new HttpRequestEncoder(), new HttpResponseDecoder(), upgrade);
                    }
                })
                .connect(remote);
        connecting.addListener(done -> {
            if (!done.isSuccess()) {
                link.completeExceptionally(done.cause());
            }
        });
        link.whenComplete((opened, failure) -> {
            if (failure != null) {
                connecting.channel().close();
            }
        });
    }

    private SSLEngine engine(InetSocketAddress remote) throws NoSuchAlgorithmException {
        SSLContext context = tls == null ? SSLContext.getDefault() : tls;
        SSLEngine engine = context.createSSLEngine(remote.getHostString(), remote.getPort());
        engine.setUseClientMode(true);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm(verifiesName ? "HTTPS" : null);
        engine.setSSLParameters(parameters);
        return engine;
    }
}
