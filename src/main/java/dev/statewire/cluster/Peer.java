package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NettyLoop;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Another node, as Redis describes it. */
record Peer(URI url, String key, Dialer sockets) implements Dialer {
    /** Short, since a paused node accepts connections and says nothing. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private static final Address NO_ROOM = new Address("peer", null);
    private static final int MAX_ANSWER_BYTES = 16 << 20;

    /** Above any limit that can be set for a message. */
    private static final int MAX_CALL_BYTES = 257 << 20;

    private record Opened(Link link, PeerHandshake.Reply reply) {}

    @Override
    public CompletableFuture<Link> dial(Loop loop, Address address, @Nullable String token, LinkLimits limits) {
        return open(loop, address, limits, null, null).thenApply(Opened::link);
    }

    /** Fails with a {@link Cluster.Declined} if the node's answer does. */
    CompletableFuture<JsonNode> ask(String question, JsonNode body) {
        LinkLimits limits = new LinkLimits(MAX_ANSWER_BYTES, PATIENCE.multipliedBy(3), ByteBudget.unlimited());
        return open(NettyLoop.shared(), NO_ROOM, limits, question, body).thenCompose(opened -> {
            opened.link().close();
            PeerHandshake.Reply reply = opened.reply();
            return reply.failure() == null
                    ? completedFuture(Objects.requireNonNullElse(reply.answer(), NullNode.getInstance()))
                    : failedFuture(new Cluster.Declined(reply.failure()));
        });
    }

    /** Opens the link for calls to its rooms. A node of release 0.1.0 declines. */
    CompletableFuture<CallLink> openCalls() {
        LinkLimits limits = new LinkLimits(MAX_CALL_BYTES, PATIENCE.multipliedBy(3), ByteBudget.unlimited());
        return open(NettyLoop.shared(), NO_ROOM, limits, PeerHandshake.CALLS, null)
                .thenCompose(opened -> {
                    String declined = opened.reply().failure();
                    if (declined != null) {
                        opened.link().close();
                        return failedFuture(new Cluster.Declined(declined));
                    }
                    return CompletableFuture.supplyAsync(
                            () -> new CallLink(
                                    opened.link(), call -> failedFuture(new IOException("calls go the other way"))),
                            opened.link().loop());
                });
    }

    private CompletableFuture<Opened> open(
            Loop loop, Address address, LinkLimits limits, @Nullable String question, @Nullable JsonNode body) {
        String number = PeerHandshake.random();
        CompletableFuture<Link> dialled =
                sockets.dial(loop, address, null, limits).orTimeout(PATIENCE.toMillis(), MILLISECONDS);
        return dialled.thenComposeAsync(
                link -> PeerHandshake.next(link, PATIENCE)
                        .thenCompose(theirs -> {
                            String proof = PeerHandshake.of(key, "caller", new String(theirs, UTF_8));
                            PeerHandshake.send(link, Json.bytes(new PeerHandshake.Call(number, proof, question, body)));
                            return PeerHandshake.next(link, PATIENCE);
                        })
                        .thenCompose(payload -> check(link, number, payload))
                        .whenComplete((opened, failure) -> {
                            if (failure != null) {
                                link.close();
                            }
                        }),
                loop);
    }

    private CompletableFuture<Opened> check(Link link, String number, byte[] payload) {
        try {
            PeerHandshake.Reply reply = Json.mapper().readValue(payload, PeerHandshake.Reply.class);
            PeerHandshake.require(key, "called", number, reply.proof());
            return completedFuture(new Opened(link, reply));
        } catch (IOException e) {
            return failedFuture(e);
        }
    }

    @Override
    public String toString() {
        return url.toString();
    }
}
