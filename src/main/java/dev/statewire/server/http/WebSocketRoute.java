package dev.statewire.server.http;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.netty.channel.Channel;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/**
 * Upgrades requests under {@code /ws/} and hands the bare socket to the transport. A Vert.x WebSocket would stay on
 * its own thread, queue without limit, and flush each frame.
 */
@Singleton
final class WebSocketRoute implements ClientRoute {
    private final WebSocketTransport transport;

    WebSocketRoute(WebSocketTransport transport) {
        this.transport = transport;
    }

    @Override
    public void install(@Observes Router router) {
        router.get(Address.PREFIX + "*").handler(this::upgrade);
    }

    private void upgrade(RoutingContext context) {
        HttpServerRequest request = context.request();
        if (!Internals.channelOf(request.connection()).isActive()) {
            return; // Its client gave up while a handler ahead of this one held the request.
        }
        WebSocketTransport.Answer answer =
                transport.answer(request.version() == HttpVersion.HTTP_1_1, Requests.host(request), request::getHeader);
        answer.headers().forEach(request.response()::putHeader);
        if (answer.upgrades()) {
            String path = Requests.rawPathBelowRoot(context);
            request.toNetSocket()
                    .onSuccess(upgraded -> takeOver(request.connection(), path))
                    .onFailure(notAnUpgrade ->
                            request.response().setStatusCode(400).end());
        } else {
            request.response().setStatusCode(answer.status()).end(answer.body());
        }
    }

    private void takeOver(HttpConnection connection, String path) {
        Channel socket = Internals.channelOf(connection);
        // Vert.x is still in the middle of reading the request, so wait until it is done, and read nothing meanwhile.
        socket.config().setAutoRead(false);
        socket.eventLoop().execute(() -> {
            if (socket.isActive()) {
                Internals.disown(connection);
                Internals.kernelSocketOf(socket).ifPresent(socket.attr(WebSocketTransport.KERNEL_SOCKET)::set);
                transport.adopt(socket, path);
            }
        });
    }
}
