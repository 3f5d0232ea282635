package dev.statewire.endpoint;

import dev.statewire.internal.Internal;
import dev.statewire.internal.NotStored;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Schema;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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
    private final String name;
    private final int version;
    private final MessageTypes up;
    private final MessageTypes down;
    private final Codec codec;
    private final List<Class<?>> components;
    private final @Nullable Class<? extends U> connect;
    private final boolean committedStates;

    private Endpoint(
            String name,
            int version,
            MessageTypes up,
            MessageTypes down,
            Codec codec,
            @Nullable Class<? extends U> connect,
            List<Class<?>> components,
            boolean committedStates) {
        this.committedStates = committedStates;
        this.components = components;
        this.name = name;
        this.version = version;
        this.up = up;
        this.down = down;
        this.codec = codec;
        this.connect = connect;
    }

    /**
     * Version 1, in JSON, with every type on the ordered channel.
     *
     * @param up a sealed interface, a single record, or {@link NoMessages}
     * @param down the same
     */
    public static <U, D> Endpoint<U, D> of(String name, Class<U> up, Class<D> down) {
        return new Endpoint<>(
                new Address(name, null).endpoint(),
                1,
                MessageTypes.under(up),
                MessageTypes.under(down),
                Codec.json(),
                null,
                List.of(),
                false);
    }

    /** Bytes on renet's three default channels, with no session: what a stock renet client speaks. UDP only. */
    public static Endpoint<Bytes, Bytes> raw(String name) {
        List<Channel> defaults = List.of(Channel.UNRELIABLE, Channel.UNORDERED, Channel.ORDERED);
        return raw(name, defaults, defaults);
    }

    /** The same with these channels, which must match the client's in id and kind. */
    public static Endpoint<Bytes, Bytes> raw(String name, List<Channel> up, List<Channel> down) {
        return new Endpoint<>(
                new Address(name, null).endpoint(),
                1,
                MessageTypes.raw(up),
                MessageTypes.raw(down),
                Codec.json(),
                null,
                List.of(),
                false);
    }

    /** Raise it for a change that older clients cannot follow. Added fields and types need none. */
    public Endpoint<U, D> withVersion(int version) {
        return new Endpoint<>(name, version, up, down, codec, connect, components, committedStates);
    }

    /** A copy whose messages use this codec. The connect message is always JSON. */
    public Endpoint<U, D> withCodec(Codec codec) {
        return new Endpoint<>(name, version, up, down, codec, connect, components, committedStates);
    }

    /** Makes every client send a message of this type with its request to join. */
    public Endpoint<U, D> withConnect(Class<? extends U> type) {
        return new Endpoint<>(name, version, up, down, codec, type, components, committedStates);
    }

    /** Puts these types, of either direction, on a channel. A sealed interface stands for all its types. */
    public Endpoint<U, D> withChannel(Channel channel, Class<?>... types) {
        if (isRaw()) {
            throw new IllegalStateException("a raw endpoint is given its channels when it is made");
        }
        for (Class<?> type : types) {
            if (up.extending(type).isEmpty() && down.extending(type).isEmpty()) {
                throw new IllegalArgumentException(type.getName() + " is not a message of " + name);
            }
        }
        List<Class<?>> moved = List.of(types);
        return new Endpoint<>(
                name,
                version,
                up.on(channel, moved),
                down.on(channel, moved),
                codec,
                connect,
                components,
                committedStates);
    }

    /** Sends this type under a name other than its class's, so that the class can be renamed. */
    public Endpoint<U, D> withName(Class<?> type, String wireName) {
        if (isRaw() || (up.extending(type).isEmpty() && down.extending(type).isEmpty())) {
            throw new IllegalArgumentException(type.getName() + " is not a named message of " + name);
        }
        return new Endpoint<>(
                name,
                version,
                up.renamed(type, wireName),
                down.renamed(type, wireName),
                codec,
                connect,
                components,
                committedStates);
    }

    /** Gives its rooms a world that clients follow. These records are the components that they get, beside the built-in ones. */
    public Endpoint<U, D> withComponents(Class<?>... types) {
        if (isRaw()) {
            throw new IllegalStateException("a raw endpoint has no world");
        }
        List<Class<?>> all =
                Stream.concat(components().stream(), Arrays.stream(types)).toList();
        return new Endpoint<>(
                name,
                version,
                up,
                down,
                codec,
                connect,
                Schema.of(all).types().stream()
                        .<Class<?>>map(ComponentType::javaType)
                        .toList(),
                committedStates);
    }

    /**
     * Makes the states of a room with a tick wait for their commit, as those of any other room do. A crash then takes
     * back nothing that a client has seen, at the cost of a write for each tick that changes something.
     */
    public Endpoint<U, D> withCommittedStates() {
        return new Endpoint<>(name, version, up, down, codec, connect, components, true);
    }

    /** Whether {@link #withCommittedStates} was asked for. */
    public boolean hasCommittedStates() {
        return committedStates;
    }

    /** Every replicated component type; empty if clients follow no world. */
    public List<Class<?>> components() {
        return components;
    }

    public String name() {
        return name;
    }

    /** Whether it was made by {@link #raw(String)} or its overload, and so carries bytes with no session. */
    public boolean isRaw() {
        return up.isRaw();
    }

    public int version() {
        return version;
    }

    @Internal
    public MessageTypes up() {
        return up;
    }

    @Internal
    public MessageTypes down() {
        return down;
    }

    public Codec codec() {
        return codec;
    }

    /** The type given to {@link #withConnect}; empty if clients join with no message. */
    public Optional<Class<? extends U>> connectType() {
        return Optional.ofNullable(connect);
    }

    /** Where to join any room that has a free seat. */
    public String path() {
        return new Address(name, null).path();
    }

    /** Where to join this room, percent-encoded. Throws {@link IllegalArgumentException} for an invalid name. */
    public String path(String room) {
        return new Address(name, room).path();
    }

    /** The room's WebSocket URL on a server given by its http, https, ws or wss URL. */
    public URI url(URI server, String room) {
        return new Address(name, room).url(server);
    }

    @Override
    public String toString() {
        return name + " v" + version;
    }
}
