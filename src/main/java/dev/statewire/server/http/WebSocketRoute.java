package dev.statewire.server.http;

import dev.statewire.endpoint.Address;
import dev.statewire.room.RoomServer;
import dev.statewire.transport.internal.Bearer;
import dev.statewire.transport.internal.RawRequest;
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
    /** Ahead of Quarkus's own authentication, which would take a shared secret for a broken JWT. */
    private static final int ORDER = -1000;

    private static final String AUTHORIZATION = "Authorization";
    private static final String SET_ASIDE = "statewire.authorization";

    private final WebSocketTransport transport;
    private final RoomServer server;

    WebSocketRoute(WebSocketTransport transport, RoomServer server) {
        this.server = server;
        this.transport = transport;
    }

    @Override
    public void install(@Observes Router router) {
        router.get(Address.PREFIX + "*").order(ORDER).handler(this::setTokenAside);
        router.get(Address.PREFIX + "*").handler(this::upgrade);
    }

    /** A raw client's token is the authenticator's to check. To the application's own HTTP rules it is then a stranger. */
    private void setTokenAside(RoutingContext context) {
        String header = context.request().getHeader(AUTHORIZATION);
        if (Bearer.tokenIn(header) != null && isRaw(Address.endpointIn(Requests.rawPathBelowRoot(context)))) {
            context.put(SET_ASIDE, header).request().headers().remove(AUTHORIZATION);
        }
        context.next();
    }

    private boolean isRaw(String name) {
        return server.endpoints().stream()
                .anyMatch(endpoint -> endpoint.isRaw() && endpoint.name().equals(name));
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
            RawRequest asked = RawRequest.read(request.query(), context.get(SET_ASIDE));
            request.toNetSocket()
                    .onSuccess(upgraded -> takeOver(request.connection(), path, asked))
                    .onFailure(notAnUpgrade ->
                            request.response().setStatusCode(400).end());
        } else {
            request.response().setStatusCode(answer.status()).end(answer.body());
        }
    }

    private void takeOver(HttpConnection connection, String path, RawRequest asked) {
        Channel socket = Internals.channelOf(connection);
        // Vert.x is still in the middle of reading the request, so wait until it is done, and read nothing meanwhile.
        socket.config().setAutoRead(false);
        socket.eventLoop().execute(() -> {
            if (socket.isActive()) {
                Internals.disown(connection);
                Internals.kernelSocketOf(socket).ifPresent(socket.attr(WebSocketTransport.KERNEL_SOCKET)::set);
                transport.adopt(socket, path, asked);
            }
        });
    }
}
