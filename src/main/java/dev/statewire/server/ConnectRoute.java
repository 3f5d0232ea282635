package dev.statewire.server;

import static dev.statewire.server.http.Responses.refuse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.cluster.Cluster;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.Identity;
import dev.statewire.room.RoomServer;
import dev.statewire.server.http.ClientRoute;
import dev.statewire.server.http.Requests;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.udp.UdpTransport;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code POST /api/connect}: checks the caller as the WebSocket path does, and gives a connect token for UDP. */
@Singleton
final class ConnectRoute implements ClientRoute {
    private static final int MAX_BODY_BYTES = 4096;

    /** Together they outlast a lease, so a client whose room is moving waits here and does not back off. */
    private static final int OWNER_ATTEMPTS = 20;

    private static final int OWNER_RETRY_MS = 200;

    /** Ahead of Quarkus's own authentication, which would take a shared secret for a broken JWT. */
    private static final int ORDER = -1000;

    /** A request that has been checked, for the node that has the room. */
    private record Order(TokenRequest wish, @Nullable String subject) {}

    /** One of the two is null. */
    private record Issued(byte @Nullable [] token, @Nullable Reason refusal) {}

    private final Cluster.Question<Order, Issued> atOwner;
    private final RoomServer server;
    private final UdpPorts ports;
    private final Cluster cluster;
    private final WebSocketTransport origins;

    ConnectRoute(RoomServer server, UdpPorts ports, WebSocketTransport origins, Cluster cluster) {
        this.atOwner = cluster.question(
                "token", Order.class, Issued.class, order -> completedFuture(issue(order, cluster.ownAddress())));
        this.server = server;
        this.ports = ports;
        this.origins = origins;
        this.cluster = cluster;
    }

    @Override
    public void install(@Observes Router router) {
        router.post("/api/connect")
                .order(ORDER)
                .handler(Requests.smallBody(MAX_BODY_BYTES))
                .handler(this::connect)
                .failureHandler(
                        failed -> refuse(failed, Code.MALFORMED.because("the body must be JSON of at most 4 KiB")));
    }

    private void connect(RoutingContext context) {
        HttpServerRequest request = context.request();
        String origin = request.getHeader("Origin");
        if (origin != null && !origins.admits(origin, Requests.host(request))) {
            refuse(context, Code.FORBIDDEN.because("pages from " + Text.quoted(origin) + " may not connect"));
            return;
        }
        try {
            Buffer body = context.body().buffer();
            TokenRequest checked = TokenRequest.read(body == null ? new byte[0] : body.getBytes());
            Future.fromCompletionStage(
                            server.authorize(Requests.bearer(request), checked.address(), Requests.peer(request)),
                            context.vertx().getOrCreateContext())
                    .onSuccess(identity -> grant(context, checked, identity))
                    .onFailure(failure -> refuse(
                            context,
                            Causes.find(failure, Denied.class).orElseThrow().reason()));
        } catch (IOException | IllegalArgumentException e) {
            refuse(context, Code.MALFORMED.because("expected {\"endpoint\":...,\"room\":...}: " + Json.problem(e)));
        }
    }

    private void grant(RoutingContext context, TokenRequest wish, Identity identity) {
        Order order = new Order(wish, identity.subject());
        String reachedAt = context.request().connection().localAddress(true).hostAddress();
        if (!cluster.isClustered() || !server.isDurable(wish.address())) {
            respond(context, issue(order, reachedAt));
        } else {
            askOwner(context, order, OWNER_ATTEMPTS);
        }
    }

    private void askOwner(RoutingContext context, Order order, int attempts) {
        Future.fromCompletionStage(
                        atOwner.ask(order.wish().address(), order.subject(), order),
                        context.vertx().getOrCreateContext())
                .onSuccess(issued -> respond(context, issued))
                .onFailure(failure -> {
                    if (attempts > 1 && !context.response().closed()) {
                        context.vertx().setTimer(OWNER_RETRY_MS, timer -> askOwner(context, order, attempts - 1));
                    } else {
                        refuse(context, Code.UNAVAILABLE.because("the room's server cannot be reached just now"));
                    }
                });
    }

    /** @param reachedAt this machine's address, for a port that is bound to all and has no public one */
    private Issued issue(Order order, String reachedAt) {
        TokenRequest wish = order.wish();
        UdpTransport port = ports.serving(wish.address()).orElse(null);
        if (port == null) {
            return new Issued(null, Code.NO_ENDPOINT.because("UDP is off: statewire.udp.port is not set"));
        }
        try {
            byte[] userData = Objects.requireNonNullElse(wish.userData(), new byte[0]);
            return new Issued(
                    port.token(new UdpTransport.Grant(
                            wish.address(),
                            order.subject(),
                            userData,
                            wish.tokenForm(),
                            InetAddress.getByName(reachedAt))),
                    null);
        } catch (IllegalArgumentException e) {
            return new Issued(null, Code.MALFORMED.because(Causes.describe(e)));
        } catch (IllegalStateException | UnknownHostException e) {
            return new Issued(null, Code.UNAVAILABLE.because(Causes.describe(e)));
        }
    }

    private static void respond(RoutingContext context, Issued issued) {
        if (issued.token() == null) {
            refuse(context, Objects.requireNonNull(issued.refusal()));
        } else {
            context.response()
                    .putHeader("Content-Type", "application/octet-stream")
                    .putHeader("Cache-Control", "no-store")
                    .end(Buffer.buffer(issued.token()));
        }
    }
}
