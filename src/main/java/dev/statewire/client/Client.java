package dev.statewire.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.connection.Redialer;
import dev.statewire.client.replica.StateReceiver;
import dev.statewire.client.session.ClientSession;
import dev.statewire.client.session.Destination;
import dev.statewire.client.session.HelloWriter;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.endpoint.RoomCode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.websocket.WebSocketDialer;
import dev.statewire.world.Stamped;
import dev.statewire.world.Step;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A member of one room. It reconnects by itself, and while its session lives each reliable message arrives once.
 *
 * @param <U> what it sends
 * @param <D> what it receives
 */
public final class Client<U, D> extends Connection<D> {
    private static final Duration ACK_DELAY = Duration.ofMillis(200);

    private final Replica world;
    private final Duration requestTimeout;
    private final StateReceiver state;
    private final ClientSession<U, D> session;

    private Client(Builder<U, D> builder) {
        super(builder);
        Endpoint<U, D> endpoint = builder.endpoint;
        requestTimeout = builder.requestTimeout;
        HelloWriter hello = builder.hello();
        world = new Replica(this, endpoint.components(), this::check, hello.serial());
        state = new StateReceiver(
                loop,
                events,
                new StateReceiver.Target(world.components, world::apply, () -> world.setSynced(false)),
                endpoint.up().control(),
                builder.maxMessageBytes);
        SessionLimits limits = new SessionLimits(
                builder.maxMessageBytes, builder.bufferBytes, ByteBudget.unlimited(), ACK_DELAY.toNanos());
        session = new ClientSession<>(
                loop, events, messages, endpoint, limits, hello, state, protocol -> builder.redialer(this, protocol));
        onSessionLost(why -> world.sessionLost());
    }

    private CompletableFuture<Optional<String>> check() {
        return CompletableFuture.completedFuture(session).thenComposeAsync(ClientSession::check, loop);
    }

    /** A client over WebSocket, of a server given by its http, https, ws or wss URL. */
    public static <U, D> Builder<U, D> builder(Endpoint<U, D> endpoint, URI server) {
        return new Builder<>(endpoint, tls -> new WebSocketDialer(server, tls));
    }

    /** A client over any transport. */
    public static <U, D> Builder<U, D> builder(Endpoint<U, D> endpoint, Dialer dialer) {
        return new Builder<>(endpoint, tls -> dialer);
    }

    /** Never blocks. A reliable message waits for a connection; one that does not fit ends as not sent at once. */
    public Delivery send(U message) {
        return session.send(message);
    }

    /**
     * Asks the room, and waits as long as the builder's request timeout.
     *
     * @throws IllegalArgumentException if the request is not one that this endpoint's clients send
     */
    public <R> Call<R> request(Request<R> request) {
        return request(request, requestTimeout);
    }

    /** The same with this timeout, which runs from now, connected or not. */
    public <R> Call<R> request(Request<R> request, Duration timeout) {
        return session.request(request, timeout);
    }

    /** Answers the room's requests of this type. Null acknowledges one, and a {@link Refusal} rejects it. */
    public <R, Q extends Request<R>> void answer(Class<Q> type, Function<Q, @Nullable R> handler) {
        session.listeners.answerers.put(type, request -> handler.apply(type.cast(request)));
    }

    /** Hears when a new link has taken the same session up. */
    public Subscription onResume(Runnable listener) {
        return session.listeners.resumed.add(client -> listener.run());
    }

    /** Hears when the session is lost and the client goes on to start another, as a new member. */
    public Subscription onSessionLost(Consumer<Reason> listener) {
        return session.listeners.sessionLost.add(listener);
    }

    /** Hears that a crash has taken a room with a tick back, and to which. Its answers and messages still hold. */
    public Subscription onRewind(LongConsumer listener) {
        return session.listeners.rewound.add(listener::accept);
    }

    /** Hears of each reliable message that ends as not sent or unknown. */
    public Subscription onUndelivered(Consumer<Undelivered<U>> listener) {
        return session.listeners.undelivered.add(listener);
    }

    /** Hears when a send was refused for a full buffer, and half of the buffer is free again. */
    public Subscription onDrain(Runnable listener) {
        return session.listeners.drained.add(client -> listener.run());
    }

    /** What this member sees of its room's world; empty unless the endpoint has components. */
    public Replica world() {
        return world;
    }

    /** Begins to predict inputs of this type, with the step that the room applies. Make one, and keep it. */
    public <M extends Stamped> Prediction<M> predict(Class<M> type, Step<? super M> step) {
        @SuppressWarnings("unchecked") // A type that is not sent up is refused when it is encoded.
        Prediction<M> prediction =
                new Prediction<>(world, step, input -> send((U) type.cast(input)), session.inputNumbers);
        session.listeners.sessionLost.add(why -> prediction.sessionLost());
        onEnter(State.CLOSED, prediction::sessionLost);
        return prediction;
    }

    /** The release in force in the room; empty until one has come. */
    public Optional<SignedRelease> release() {
        return state.release().map(ReleaseFrame::release);
    }

    /** Hears of the room's release on joining, and of each later one. */
    public Subscription onRelease(Consumer<SignedRelease> listener) {
        return state.released.add(listener);
    }

    /** This member's identity; empty before the first connection. */
    public Optional<String> id() {
        return session.id();
    }

    /** The room that was joined; empty before the first connection. */
    public Optional<String> room() {
        return session.room();
    }

    /** The code that others join the room with; empty unless it is private. */
    public Optional<String> code() {
        return room().flatMap(RoomCode::of);
    }

    /** What to store, so that a later client can {@linkplain Builder#returnTo go on as this member}; empty before the first connection. */
    public Optional<SeatKey> seatKey() {
        return room().map(room -> new SeatKey(room, session.key()));
    }

    /** The size of the messages that the room has yet to save. */
    public long bufferedBytes() {
        return session.bufferedBytes();
    }

    @Override
    Redialer redialer() {
        return session.redialer;
    }

    @Override
    void leave() {
        session.leave();
    }

    @Override
    void renew() {
        session.renew();
        world.sessionClosed();
    }

    /** Says where to join, and as whom. */
    public static final class Builder<U, D> extends Options<Builder<U, D>> {
        final Endpoint<U, D> endpoint;
        private final Function<@Nullable SSLContext, Dialer> dialer;
        private Address address;
        private boolean create = true;
        private boolean spectate;
        private @Nullable Record options;
        private Handshake.@Nullable Visibility make;
        private @Nullable String key;
        private @Nullable String keptRoom;
        private Supplier<@Nullable String> token = () -> null;
        Duration requestTimeout = Duration.ofSeconds(30);

        private @Nullable U connectMessage;

        private Builder(Endpoint<U, D> endpoint, Function<@Nullable SSLContext, Dialer> dialer) {
            this.endpoint = endpoint;
            this.dialer = dialer;
            this.address = new Address(endpoint.name(), null);
        }

        @Override
        Builder<U, D> self() {
            return this;
        }

        public Endpoint<U, D> endpoint() {
            return endpoint;
        }

        /**
         * A builder for the same player on another endpoint, or in another room. It has this one's server, token and
         * settings, and both have one {@link #key} from now on. It names no room, and is not {@linkplain #polled polled}.
         */
        public <A, B> Builder<A, B> sibling(Endpoint<A, B> other) {
            key = key != null ? key : HelloWriter.newKey(random);
            Builder<A, B> sibling = new Builder<>(other, dialer);
            sibling.copy(this);
            sibling.token = token;
            sibling.key = key;
            sibling.requestTimeout = requestTimeout;
            return sibling;
        }

        /** A builder for the same player, with all else that this one has, to play in a room that exists. */
        public Builder<U, D> forRoom(String name) {
            Builder<U, D> same = sibling(endpoint).room(name).create(false);
            same.connectMessage = connectMessage;
            same.polled = polled;
            return same;
        }

        /** Those that were {@linkplain #options(Record) given}. */
        public Optional<Record> options() {
            return Optional.ofNullable(options);
        }

        /** Joins this room. Without it, the client joins any room that has a free seat. */
        public Builder<U, D> room(String name) {
            address = new Address(endpoint.name(), name);
            return this;
        }

        /**
         * Joins the private room with this code, as someone has typed it.
         *
         * @throws IllegalArgumentException if it is no code
         */
        public Builder<U, D> code(String code) {
            return room(RoomCode.roomOf(code)
                    .orElseThrow(() -> new IllegalArgumentException(Text.quoted(code) + " is not a room's code")));
        }

        /** What a room is made with. A client that names no room is sent only to one whose options match. */
        public Builder<U, D> options(Record given) {
            options = given;
            return this;
        }

        /** Has a public room made, and joins that. */
        public Builder<U, D> newRoom() {
            make = Handshake.Visibility.PUBLIC;
            return this;
        }

        /** Has a private room made, and joins that. {@link Client#code} then gives its code. */
        public Builder<U, D> newPrivateRoom() {
            make = Handshake.Visibility.PRIVATE;
            return this;
        }

        /** Watches the room that is named, and takes no seat. */
        public Builder<U, D> spectate() {
            spectate = true;
            return this;
        }

        /** Goes on as the member that an earlier client was. If the room no longer has it, the client joins as it would otherwise. */
        public Builder<U, D> returnTo(SeatKey seat) {
            keptRoom = new Address(endpoint.name(), seat.room()).room();
            return key(seat.key());
        }

        /**
         * In place of a random key. Clients whose tokens name nobody have one identity if they have one key.
         *
         * @param secret 16 to 128 random characters
         */
        public Builder<U, D> key(String secret) {
            key = secret;
            return this;
        }

        /** Whether joining may make a missing room; true unless set. If not, the client is refused instead. */
        public Builder<U, D> create(boolean allowed) {
            this.create = allowed;
            return this;
        }

        /** The credential for the server's authenticator, the same for every attempt; none unless set. */
        public Builder<U, D> token(String token) {
            return token(() -> token);
        }

        /** Is asked before each attempt, so it can renew the token. It may block. */
        public Builder<U, D> token(Supplier<@Nullable String> token) {
            this.token = token;
            return this;
        }

        /** For an endpoint that has a connect message. */
        public Builder<U, D> connectMessage(U message) {
            connectMessage = message;
            return this;
        }

        /** How long a request waits for its answer; 30 seconds unless set. */
        public Builder<U, D> requestTimeout(Duration timeout) {
            requestTimeout = timeout;
            return this;
        }

        private HelloWriter hello() {
            JsonNode message = connectMessage == null ? null : Json.mapper().valueToTree(connectMessage);
            return new HelloWriter(
                    new HelloWriter.Join(
                            endpoint,
                            new Destination(
                                    address,
                                    create,
                                    options == null ? null : Json.mapper().valueToTree(options),
                                    make,
                                    spectate),
                            key,
                            keptRoom,
                            message,
                            token,
                            executor),
                    dialer.apply(tls),
                    linkLimits(SessionLimits.payloadBytes(maxMessageBytes)),
                    random);
        }

        /** A client that is not yet connected. */
        public Client<U, D> build() {
            if (endpoint.isRaw()) {
                throw new IllegalArgumentException("a raw endpoint has no session; join it with a RawClient");
            }
            Class<?> wanted = endpoint.connectType().orElse(null);
            if (wanted == null ? connectMessage != null : !wanted.isInstance(connectMessage)) {
                throw new IllegalArgumentException(endpoint.name() + " takes "
                        + (wanted == null ? "no connect message" : "a connect message of " + wanted.getName()));
            }
            if (options != null
                    && endpoint.options()
                            .filter(declared -> declared.type().isInstance(options))
                            .isEmpty()) {
                throw new IllegalArgumentException(endpoint.name() + " has no options of "
                        + options.getClass().getName());
            } else if (make != null && address.room() != null) {
                throw new IllegalArgumentException("the server names a new room");
            } else if (spectate && address.room() == null) {
                throw new IllegalArgumentException("a spectator names its room");
            }
            return new Client<>(this);
        }
    }
}
