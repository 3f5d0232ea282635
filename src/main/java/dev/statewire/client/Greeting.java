package dev.statewire.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Json;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Welcome;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How a client introduces itself: where it dials, and what its hello says. */
final class Greeting {
    private static final int KEY_BYTES = 18;

    private final Endpoint<?, ?> endpoint;
    private final Address address;
    private final Dialer dialer;
    private final LinkLimits limits;
    private final Supplier<@Nullable String> tokens;
    private final Executor executor;
    private final boolean create;
    private final @Nullable JsonNode connectMessage;
    private final String key;

    /** What the supplier gave last. */
    private volatile @Nullable String token;

    Greeting(Client.Builder<?, ?> options) {
        endpoint = options.endpoint;
        address = options.address;
        dialer = options.dialer.apply(options.tls);
        limits = options.linkLimits(SessionLimits.payloadBytes(options.maxMessageBytes));
        tokens = options.token;
        executor = options.executor;
        create = options.create;
        connectMessage = options.connectMessage == null ? null : Json.mapper().valueToTree(options.connectMessage);
        byte[] random = new byte[KEY_BYTES];
        options.random.nextBytes(random);
        key = Base64.getUrlEncoder().encodeToString(random);
    }

    /** @param session the welcome of the session to resume; null to start one */
    CompletableFuture<Link> dial(Loop loop, @Nullable Welcome session) {
        return CompletableFuture.runAsync(() -> token = tokens.get(), executor)
                .thenCompose(asked -> dialer.dial(
                        loop, session == null ? address : new Address(endpoint.name(), session.room()), token, limits));
    }

    byte[] hello(long generation, @Nullable Welcome session, Map<Integer, Long> received, Uplink has) {
        ReleaseFrame release = has.release;
        return Handshake.frame(
                FrameKind.HELLO,
                new Handshake.Hello(
                        Handshake.WIRE_VERSION,
                        endpoint.version(),
                        endpoint.codec().name(),
                        token,
                        connectMessage,
                        create ? null : Boolean.FALSE,
                        key,
                        generation,
                        session == null
                                ? null
                                : new Handshake.Resume(session.id(), session.secret(), session.epoch(), received),
                        has.replica(),
                        release == null ? null : release.signature(),
                        endpoint.components().isEmpty() ? null : List.of(Handshake.WTF8)));
    }
}
