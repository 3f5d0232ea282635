package dev.statewire.client.session;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.replica.StateReceiver;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Welcome;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** How a client introduces itself: where it dials, and what its hello says. */
public final class HelloWriter {
    private static final int KEY_BYTES = 18;

    /** What the application asked for. {@code tokens} may block, and is asked on the executor. */
    public record Join(
            Endpoint<?, ?> endpoint,
            Address address,
            boolean create,
            @Nullable JsonNode connectMessage,
            Supplier<@Nullable String> tokens,
            Executor executor) {}

    private final Join join;
    private final Dialer dialer;
    private final LinkLimits limits;
    private final String key;

    /** What the supplier gave last. */
    private volatile @Nullable String token;

    public HelloWriter(Join join, Dialer dialer, LinkLimits limits, RandomGenerator random) {
        this.join = join;
        this.dialer = dialer;
        this.limits = limits;
        this.key = Text.random(random, KEY_BYTES);
    }

    /** @param session the welcome of the session to resume; null to start one */
    CompletableFuture<Link> dial(Loop loop, @Nullable Welcome session, Runnable opening, CompletionStage<?> abandoned) {
        Address address =
                session == null ? join.address() : new Address(join.endpoint().name(), session.room());
        return CompletableFuture.runAsync(() -> token = join.tokens().get(), join.executor())
                .thenCompose(asked -> {
                    CompletableFuture<Link> link = dialer.dial(loop, address, token, limits, abandoned);
                    opening.run();
                    return link;
                });
    }

    byte[] hello(long generation, @Nullable Welcome session, Map<Integer, Long> received, StateReceiver has) {
        return Handshake.frame(
                FrameKind.HELLO,
                new Handshake.Hello(
                        Handshake.WIRE_VERSION,
                        join.endpoint().version(),
                        join.endpoint().codec().name(),
                        token,
                        join.connectMessage(),
                        join.create() ? null : Boolean.FALSE,
                        key,
                        generation,
                        session == null
                                ? null
                                : new Handshake.Resume(session.id(), session.secret(), session.epoch(), received),
                        has.replica(),
                        has.release().map(ReleaseFrame::signature).orElse(null),
                        can()));
    }

    private @Nullable List<@Nullable String> can() {
        List<@Nullable String> all = new ArrayList<>();
        if (!join.endpoint().components().isEmpty()) {
            all.add(Handshake.WTF8);
        }
        if (token != null) {
            all.add(Handshake.RENEW);
        }
        return all.isEmpty() ? null : all;
    }

    /** Asks the supplier again, and gives the frame that renews the session with that token. */
    CompletableFuture<byte[]> renewal() {
        return CompletableFuture.supplyAsync(
                () -> Handshake.frame(
                        FrameKind.RENEW, new Handshake.Renew(join.tokens().get())),
                join.executor());
    }
}
