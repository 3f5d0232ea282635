package dev.statewire.server;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.netty.channel.ChannelHandlerContext;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.impl.NetSocketInternal;
import io.vertx.core.net.impl.VertxHandler;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/**
 * Upgrades requests under {@code /ws/} and hands the bare socket to the transport. A Vert.x WebSocket would stay on
 * its own thread, queue without limit, and flush each frame.
 */
@Singleton
final class WebSocketRoute {
    private final WebSocketTransport transport;

    WebSocketRoute(WebSocketTransport transport) {
        this.transport = transport;
    }

    void install(@Observes Router router) {
        router.get(Address.PREFIX + "*").handler(this::upgrade);
    }

    private void upgrade(RoutingContext context) {
        HttpServerRequest request = context.request();
        WebSocketTransport.Answer answer = transport.answer(request::getHeader);
        answer.headers().forEach(request.response()::putHeader);
        if (answer.upgrades()) {
            // Without the application's root path, if it has one.
            String path = request.path().substring(Math.max(0, request.path().indexOf(Address.PREFIX)));
            request.toNetSocket()
                    .onSuccess(socket -> takeOver(socket, path))
                    .onFailure(notAnUpgrade ->
                            request.response().setStatusCode(400).end());
        } else {
            request.response().setStatusCode(answer.status()).end(answer.body());
        }
    }

    private void takeOver(NetSocket socket, String path) {
        ChannelHandlerContext vertx = ((NetSocketInternal) socket).channelHandlerContext();
        // Vert.x is still in the middle of reading the request, so wait until it is done, and read nothing meanwhile.
        vertx.channel().config().setAutoRead(false);
        vertx.executor().execute(() -> {
            if (vertx.channel().isActive()) {
                // To Vert.x the connection ends here, so that its metrics and buffers let go of it.
                ((VertxHandler<?>) vertx.handler()).channelInactive(vertx);
                transport.adopt(vertx.channel(), path);
            }
        });
    }
}
