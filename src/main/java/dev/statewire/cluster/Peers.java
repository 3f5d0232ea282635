package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Transport;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** The port on which other nodes pass clients and calls to this one, and ask it questions. */
@SuppressWarnings("FutureReturnValueIgnored") // A failure closes the link.
final class Peers implements Transport {
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final int MAX_CALL_BYTES = 16 * 1024;
    /** What a call to a room takes beside its body. */
    private static final int MAX_ENVELOPE_BYTES = 32 * 1024;

    final Map<String, Function<JsonNode, CompletableFuture<?>>> answers = new ConcurrentHashMap<>();

    private final WebSocketTransport sockets = new WebSocketTransport();
    private final WebSocketServer port;
    private final String host;
    private final NodeTls tls;
    private final String key = PeerHandshake.random();
    private final IntSupplier connections;
    /** By the other node's key. */
    private final Map<String, CompletableFuture<CallLink>> callLinks = new ConcurrentHashMap<>();

    private volatile Function<byte[], CompletableFuture<byte[]>> onCall = call -> new CompletableFuture<>();
    private volatile BooleanSupplier admits = () -> false;

    /** @param host where other nodes reach it */
    Peers(InetSocketAddress bind, String host, NodeTls tls, EventLoopGroup threads, IntSupplier connections) {
        this.port = WebSocketServer.bind(sockets, bind, tls.server(), threads);
        this.tls = tls;
        this.host = host;
        this.connections = connections;
    }

    URI url() {
        return URI.create(port.url().getScheme() + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":"
                + port.url().getPort());
    }

    /** A node, as Redis describes it. */
    Peer at(URI url, String itsKey) {
        return new Peer(url, itsKey, tls.dialer(url));
    }

    String key() {
        return key;
    }

    /** Of the whole server. */
    int connections() {
        return connections.getAsInt();
    }

    /** Otherwise the calling node keeps its client, and looks for the room again. */
    void admitWhile(BooleanSupplier condition) {
        admits = condition;
    }

    void answerCalls(Function<byte[], CompletableFuture<byte[]>> listener) {
        onCall = listener;
    }

    /** Over the one link that this node keeps to that one. */
    CompletableFuture<byte[]> call(Peer peer, byte[] call) {
        CompletableFuture<CallLink> fresh = new CompletableFuture<>();
        CompletableFuture<CallLink> known = callLinks.putIfAbsent(peer.key(), fresh);
        if (known == null) {
            fresh.thenCompose(opened -> opened.closed)
                    .whenComplete((why, failure) -> callLinks.remove(peer.key(), fresh));
            peer.openCalls()
                    .handle((opened, failure) ->
                            failure == null ? fresh.complete(opened) : fresh.completeExceptionally(failure));
        }
        return Objects.requireNonNullElse(known, fresh).thenCompose(opened -> opened.call(call));
    }

    @Override
    public void start(LinkLimits limits, Consumer<Link> accept) {
        sockets.start(
                new LinkLimits(limits.maxBytes() + MAX_ENVELOPE_BYTES, limits.idleTimeout(), limits.budget()), link -> {
                    String number = PeerHandshake.random();
                    PeerHandshake.send(link, number.getBytes(UTF_8));
                    PeerHandshake.next(link, PATIENCE).whenComplete((payload, failure) -> {
                        try {
                            called(link, number, payload, accept);
                        } catch (IOException | RuntimeException stranger) {
                            link.close();
                        }
                    });
                });
    }

    private void called(Link link, String number, byte @Nullable [] payload, Consumer<Link> accept) throws IOException {
        if (payload == null || payload.length > MAX_CALL_BYTES || !admits.getAsBoolean()) {
            throw new IOException("no call");
        }
        PeerHandshake.Call call = Json.mapper().readValue(payload, PeerHandshake.Call.class);
        PeerHandshake.require(key, "caller", number, call.proof());
        String proof = PeerHandshake.of(key, "called", call.number());
        if (call.question() == null) {
            PeerHandshake.send(link, Json.bytes(new PeerHandshake.Reply(proof, null, null)));
            accept.accept(link);
            link.setPaused(false);
            return;
        } else if (call.question().equals(PeerHandshake.CALLS)) {
            PeerHandshake.send(link, Json.bytes(new PeerHandshake.Reply(proof, null, null)));
            new CallLink(link, onCall);
            return;
        }
        completedFuture(call.body())
                .thenCompose(body -> Objects.requireNonNull(answers.get(call.question()), "unknown question")
                        .apply(body))
                .handle((answer, failure) -> Json.bytes(
                        failure == null
                                ? new PeerHandshake.Reply(proof, Json.mapper().valueToTree(answer), null)
                                : new PeerHandshake.Reply(proof, null, Causes.describe(failure))))
                .thenAcceptAsync(link::close, link.loop());
    }

    @Override
    public void stop() {
        sockets.stop();
        callLinks.values().forEach(link -> link.thenAccept(CallLink::close));
    }

    @Override
    public Map<Long, Link> links() {
        return sockets.links();
    }

    void close() {
        port.close();
    }
}
