package dev.statewire.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.client.connection.ChannelServer;
import dev.statewire.client.connection.ForeignServer;
import dev.statewire.client.connection.RawProtocol;
import dev.statewire.client.connection.RawServer;
import dev.statewire.client.connection.Redialer;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Status;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A client of a {@linkplain Endpoint#raw raw endpoint}, of a renet server or of any WebSocket server, with typed events,
 * states and reconnects. There is no session: what a dying link takes with it is lost, and nothing can tell.
 *
 * @param <U> what it sends
 * @param <D> what it receives
 */
public final class RawClient<U, D> extends Connection<D> {
    private final RawProtocol<U, D> protocol;

    private RawClient(Builder<U, D> builder) {
        super(builder);
        protocol = new RawProtocol<>(loop, events, messages, builder.setup(), links -> builder.redialer(this, links));
    }

    /** A client of this http, https, ws or wss URL, to which no path is added. */
    public static <U, D> Builder<U, D> builder(URI url, RawCodec<U, D> codec) {
        return new Builder<>(given -> {
            if (given.room != null) {
                throw new IllegalArgumentException("only an endpoint has rooms; put what is to be joined in the URL");
            }
            return new ForeignServer<>(new WebSocketDialer(url, given.tls), codec);
        });
    }

    /**
     * A client of a raw endpoint over WebSocket, on a server given by its http, https, ws or wss URL.
     *
     * @throws IllegalArgumentException if the endpoint is not raw
     */
    public static Builder<Bytes, Bytes> builder(Endpoint<Bytes, Bytes> endpoint, URI server) {
        return ofEndpoint(endpoint, tls -> new WebSocketDialer(server, tls));
    }

    /** The same through a dialer, such as a {@code UdpDialer}. For a renet server, the endpoint only gives the channels. */
    public static Builder<Bytes, Bytes> builder(Endpoint<Bytes, Bytes> endpoint, Dialer dialer) {
        return ofEndpoint(endpoint, tls -> dialer);
    }

    private static Builder<Bytes, Bytes> ofEndpoint(
            Endpoint<Bytes, Bytes> endpoint, Function<@Nullable SSLContext, Dialer> dialer) {
        if (!endpoint.isRaw()) {
            throw new IllegalArgumentException(endpoint.name() + " has sessions; join it with a Client");
        }
        return new Builder<>(given ->
                new ChannelServer(endpoint, new Address(endpoint.name(), given.room), dialer.apply(given.tls)));
    }

    /**
     * Never blocks; a reliable message waits for a connection. Gives {@link Status#SENT} once it is written to a link, or
     * {@link Status#NOT_SENT} if it is too large, the buffer is full, the client closes first, or it is unreliable and
     * there is no link.
     *
     * @throws IllegalArgumentException if the codec cannot write it, or the endpoint has no such channel
     */
    public CompletableFuture<Status> send(U message) {
        return protocol.send(message);
    }

    @Override
    Redialer redialer() {
        return protocol.redialer;
    }

    @Override
    void leave() {
        protocol.leave();
    }

    @Override
    void renew() {
        protocol.renew();
    }

    /** Says where to connect, and as whom. */
    public static final class Builder<U, D> extends Options<Builder<U, D>> {
        private final Function<Builder<U, D>, RawServer<U, D>> server;
        private @Nullable String room;
        private @Nullable Supplier<@Nullable String> token;

        private Builder(Function<Builder<U, D>, RawServer<U, D>> server) {
            this.server = server;
        }

        @Override
        Builder<U, D> self() {
            return this;
        }

        /** Joins this room of the endpoint. Without it, the client joins any room that has a free seat. */
        public Builder<U, D> room(String name) {
            room = name;
            return this;
        }

        /** The credential, the same for every attempt; none unless set. It is sent as {@code Authorization: Bearer}. */
        public Builder<U, D> token(String token) {
            return token(() -> token);
        }

        /** Is asked before each attempt, so it can renew the token. It may block. */
        public Builder<U, D> token(Supplier<@Nullable String> token) {
            this.token = token;
            return this;
        }

        private RawProtocol.Setup<U, D> setup() {
            Supplier<@Nullable String> source = token;
            Executor asker = executor;
            return new RawProtocol.Setup<>(
                    server.apply(this),
                    () -> source == null
                            ? completedFuture(null)
                            : completedFuture(source).thenApplyAsync(Supplier::get, asker),
                    linkLimits(maxMessageBytes),
                    bufferBytes);
        }

        /**
         * A client that is not yet connected.
         *
         * @throws IllegalArgumentException if the URL or the room's name is not valid
         */
        public RawClient<U, D> build() {
            return new RawClient<>(this);
        }
    }
}
