package dev.statewire.transport.websocket;

import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.Certificates;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.net.URI;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Asks for the upgrade, checks the answer, and makes way for the link. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write ends in channelInactive.
final class ClientUpgrade extends SimpleChannelInboundHandler<HttpResponse> {
    private static final SecureRandom RANDOM = new SecureRandom();

    /** A proxy answers these while a deploy is under way, or a client is too eager. */
    private static final List<Integer> PASSING = List.of(404, 408, 425, 429);

    private final URI url;
    private final LinkLimits limits;
    private final CompletableFuture<Link> result;
    private final String key;
    private final @Nullable String authorization;

    ClientUpgrade(URI url, @Nullable String authorization, LinkLimits limits, CompletableFuture<Link> result) {
        this.authorization = authorization;
        this.url = url;
        this.limits = limits;
        this.result = result;
        byte[] nonce = new byte[16];
        RANDOM.nextBytes(nonce);
        this.key = Base64.getEncoder().encodeToString(nonce);
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        String target = (url.getRawPath().isEmpty() ? "/" : url.getRawPath())
                + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery());
        FullHttpRequest request = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, target);
        request.headers()
                .set("Host", url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort()))
                .set("Upgrade", "websocket")
                .set("Connection", "Upgrade")
                .set("Sec-WebSocket-Version", "13")
                .set("Sec-WebSocket-Key", key);
        if (authorization != null) {
            request.headers().set("Authorization", authorization);
        }
        context.writeAndFlush(request);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpResponse response) throws IOException {
        int status = response.status().code();
        if (status != 101) {
            String problem = "the server answered the upgrade with status " + status;
            throw status < 500 && !PASSING.contains(status)
                    ? new Dialer.Refused(status == 401 ? "unauthorized" : "refused", problem)
                    : new IOException(problem);
        }
        if (!Upgrade.accept(key).equals(response.headers().get("Sec-WebSocket-Accept"))) {
            throw new Dialer.Refused("the server does not speak WebSocket");
        }
        Channel socket = context.channel();
        List<ChannelHandler> http = Upgrade.httpHandlers(socket);
        Link link = WebSocketLink.install(socket, false, url.getRawPath(), limits, ended -> {});
        http.forEach(socket.pipeline()::remove);
        if (!result.complete(link)) {
            link.close();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        result.completeExceptionally(Certificates.refuseIfUntrusted(failure));
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        result.completeExceptionally(new IOException("the server closed the connection before the upgrade"));
    }
}
