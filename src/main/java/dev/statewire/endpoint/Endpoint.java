package dev.statewire.endpoint;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import dev.statewire.internal.NotStored;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Schema;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What server and clients agree on. Immutable: keep it in a constant that both use.
 *
 * @param <U> what goes up, from client to server
 * @param <D> what comes down
 */
@NotStored
public final class Endpoint<U, D> {
    /** Each {@code with} method changes a copy of these, before its endpoint is made. */
    private static final class Parts {
        final String name;
        MessageTypes up;
        MessageTypes down;
        int version = 1;
        Codec codec = Codec.json();
        List<Class<?>> components = List.of();
        boolean committedStates;

        @Nullable
        Class<?> connect;

        @Nullable
        RoomOptions options;

        @Nullable
        Class<?> listing;

        Parts(String name, MessageTypes up, MessageTypes down) {
            this.name = new Address(name, null).endpoint();
            this.up = up;
            this.down = down;
        }
    }

    private final Parts is;

    private Endpoint(Parts parts) {
        this.is = parts;
    }

    private Endpoint<U, D> with(Consumer<Parts> change) {
        Parts copy = new Parts(is.name, is.up, is.down);
        copy.version = is.version;
        copy.codec = is.codec;
        copy.components = is.components;
        copy.committedStates = is.committedStates;
        copy.connect = is.connect;
        copy.options = is.options;
        copy.listing = is.listing;
        change.accept(copy);
        return new Endpoint<>(copy);
    }

    /**
     * Version 1, in JSON, with every type on the ordered channel.
     *
     * @param up a sealed interface, a single record, or {@link NoMessages}
     * @param down the same
     */
    public static <U, D> Endpoint<U, D> of(String name, Class<U> up, Class<D> down) {
        return new Endpoint<>(new Parts(Address.plainName(name), MessageTypes.under(up), MessageTypes.under(down)));
    }

    /** Bytes on renet's three default channels, with no session: what a stock renet client speaks. Any WebSocket client can join too. */
    public static Endpoint<Bytes, Bytes> raw(String name) {
        List<Channel> defaults = List.of(Channel.UNRELIABLE, Channel.UNORDERED, Channel.ORDERED);
        return raw(name, defaults, defaults);
    }

    /** The same with these channels, which must match the client's in id and kind. */
    public static Endpoint<Bytes, Bytes> raw(String name, List<Channel> up, List<Channel> down) {
        return new Endpoint<>(new Parts(Address.plainName(name), MessageTypes.raw(up), MessageTypes.raw(down)));
    }

    /** Raise it for a change that older clients cannot follow. Added fields and types need none. */
    public Endpoint<U, D> withVersion(int version) {
        return with(copy -> copy.version = version);
    }

    /** A copy whose messages use this codec. The connect message is always JSON. */
    public Endpoint<U, D> withCodec(Codec codec) {
        return with(copy -> copy.codec = codec);
    }

    /** Makes every client send a message of this type with its request to join. */
    public Endpoint<U, D> withConnect(Class<? extends U> type) {
        return with(copy -> copy.connect = type);
    }

    /** Puts these types, of either direction, on a channel. A sealed interface stands for all its types. */
    public Endpoint<U, D> withChannel(Channel channel, Class<?>... types) {
        if (isRaw()) {
            throw new IllegalStateException("a raw endpoint is given its channels when it is made");
        }
        for (Class<?> type : types) {
            if (is.up.extending(type).isEmpty() && is.down.extending(type).isEmpty()) {
                throw new IllegalArgumentException(type.getName() + " is not a message of " + is.name);
            }
        }
        List<Class<?>> moved = List.of(types);
        return with(copy -> {
            copy.up = is.up.on(channel, moved);
            copy.down = is.down.on(channel, moved);
        });
    }

    /** Sends this type under a name other than its class's, so that the class can be renamed. */
    public Endpoint<U, D> withName(Class<?> type, String wireName) {
        if (isRaw()
                || (is.up.extending(type).isEmpty() && is.down.extending(type).isEmpty())) {
            throw new IllegalArgumentException(type.getName() + " is not a named message of " + is.name);
        }
        return with(copy -> {
            copy.up = is.up.renamed(type, wireName);
            copy.down = is.down.renamed(type, wireName);
        });
    }

    /** Gives its rooms a world that clients follow. These records are the components that they get, beside the built-in ones. */
    public Endpoint<U, D> withComponents(Class<?>... types) {
        if (isRaw()) {
            throw new IllegalStateException("a raw endpoint has no world");
        }
        List<Class<?>> all =
                Stream.concat(components().stream(), Arrays.stream(types)).toList();
        return with(copy -> copy.components = Schema.of(all).types().stream()
                .<Class<?>>map(ComponentType::javaType)
                .toList());
    }

    /**
     * Makes the states of a room with a tick wait for their commit, as those of any other room do. A crash then takes
     * back nothing that a client has seen, at the cost of a write for each tick that changes something.
     */
    public Endpoint<U, D> withCommittedStates() {
        return with(copy -> copy.committedStates = true);
    }

    /**
     * Has each room made with options of this type.
     *
     * @param matching the fields that must be equal for a client to be sent to a room that exists; all unless some are named
     */
    public Endpoint<U, D> withOptions(Class<? extends Record> type, String... matching) {
        return with(copy -> copy.options = new RoomOptions(type, List.of(matching)));
    }

    /** Names the type that its rooms show of themselves in a lobby. */
    public Endpoint<U, D> withListing(Class<? extends Record> type) {
        return with(copy -> copy.listing = type);
    }

    /**
     * An endpoint that serves this one, as its lobby does, named {@code NAME.role}. It admits whoever may join any of this
     * one's rooms.
     */
    public <A, B> Endpoint<A, B> companion(String role, Class<A> up, Class<B> down) {
        return new Endpoint<>(new Parts(is.name + "." + role, MessageTypes.under(up), MessageTypes.under(down)));
    }

    /** Whether {@link #withCommittedStates} was asked for. */
    public boolean hasCommittedStates() {
        return is.committedStates;
    }

    /** Every replicated component type; empty if clients follow no world. */
    public List<Class<?>> components() {
        return is.components;
    }

    public String name() {
        return is.name;
    }

    /** Whether it was made by {@link #raw(String)} or its overload, and so carries bytes with no session. */
    public boolean isRaw() {
        return is.up.isRaw();
    }

    public int version() {
        return is.version;
    }

    @Internal
    public MessageTypes up() {
        return is.up;
    }

    @Internal
    public MessageTypes down() {
        return is.down;
    }

    public Codec codec() {
        return is.codec;
    }

    /** The type given to {@link #withConnect}; empty if clients join with no message. */
    @SuppressWarnings("unchecked") // It came as one.
    public Optional<Class<? extends U>> connectType() {
        return Optional.ofNullable((Class<? extends U>) is.connect);
    }

    /** As {@link #withOptions} declared them; empty if its rooms are made with none. */
    public Optional<RoomOptions> options() {
        return Optional.ofNullable(is.options);
    }

    /** The type given to {@link #withListing}. */
    public Optional<Class<?>> listingType() {
        return Optional.ofNullable(is.listing);
    }

    /** A message of this name that comes down, from its JSON. Empty if there is no such type. */
    @SuppressWarnings("unchecked") // Each of those types is a D.
    public Optional<D> read(String type, JsonNode message) {
        return Optional.ofNullable(is.down.named(type))
                .map(known -> (D) Json.mapper().convertValue(message, known.javaType()));
    }

    /** Where to join any room that has a free seat. */
    public String path() {
        return new Address(is.name, null).path();
    }

    /** Where to join this room, percent-encoded. Throws {@link IllegalArgumentException} for an invalid name. */
    public String path(String room) {
        return new Address(is.name, room).path();
    }

    /** The room's WebSocket URL on a server given by its http, https, ws or wss URL. */
    public URI url(URI server, String room) {
        return new Address(is.name, room).url(server);
    }

    @Override
    public String toString() {
        return is.name + " v" + is.version;
    }
}
