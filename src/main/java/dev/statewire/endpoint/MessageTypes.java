package dev.statewire.endpoint;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.type.TypeFactory;
import dev.statewire.internal.Clash;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Sealed;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The types that travel in one direction of an endpoint, and their channels. */
@Internal
public final class MessageTypes {
    private final List<MessageType> all;
    private final List<Channel> channels;
    private final Map<String, MessageType> byName = new HashMap<>();
    private final Map<Class<?>, MessageType> byClass = new HashMap<>();

    private MessageTypes(List<MessageType> all) {
        this.all = all;
        Map<Integer, Channel> byId = new TreeMap<>();
        Map<Integer, MessageType> firstOn = new HashMap<>();
        for (MessageType type : all) {
            MessageType namesake = byName.put(type.name(), type);
            if (namesake != null) {
                throw new IllegalArgumentException("two types in one direction are named " + type.name() + ": "
                        + Clash.of(namesake.javaType(), type.javaType()));
            }
            byClass.put(type.javaType(), type);
            MessageType neighbour = firstOn.computeIfAbsent(type.channel().id(), id -> type);
            require(
                    type.channel().equals(neighbour.channel()),
                    "two different channels have the id " + type.channel().id() + ": that of "
                            + neighbour.javaType().getName() + " and that of "
                            + type.javaType().getName());
            byId.put(type.channel().id(), type.channel());
            require(
                    type.answer() == null || type.channel().isReliable(),
                    type.name() + " is a request, and needs a reliable channel");
        }
        require(!byId.containsKey(Channel.MAX_ID), "channel 255 is kept for the world");
        Channel replies = byId.computeIfAbsent(Channel.ORDERED.id(), id -> Channel.ORDERED);
        require(replies.kind() == Channel.Kind.ORDERED, "channel 2 carries replies, and must be ordered");
        this.channels = List.copyOf(byId.values());
    }

    private MessageTypes(MessageType only, List<Channel> channels) {
        require(
                channels.stream().map(Channel::id).distinct().count() == channels.size(),
                "two channels have the same id");
        this.all = List.of(only);
        this.channels = List.copyOf(channels);
        byClass.put(only.javaType(), only);
    }

    static MessageTypes raw(List<Channel> channels) {
        return new MessageTypes(new MessageType("Bytes", Bytes.class, Channel.ORDERED, null, false), channels);
    }

    static MessageTypes under(Class<?> root) {
        List<Class<?>> leaves = root == NoMessages.class ? List.of() : Sealed.leaves(root);
        return new MessageTypes(leaves.stream()
                .map(leaf -> new MessageType(
                        leaf.getSimpleName(), leaf, Channel.ORDERED, answerOf(leaf), EntityFields.within(leaf)))
                .toList());
    }

    /** Null unless the type is a {@link Request}. */
    public static @Nullable Type answerOf(Class<?> type) {
        if (!Request.class.isAssignableFrom(type)) {
            return null;
        }
        TypeFactory types = TypeFactory.defaultInstance();
        JavaType[] parameters = types.findTypeParameters(types.constructType(type), Request.class);
        require(parameters.length == 1, type.getName() + " must name its answer: Request<Answer>");
        return parameters[0].hasGenericTypes() ? parameters[0] : parameters[0].getRawClass();
    }

    /** Moves these types and their subtypes; a channel with the same id and kind is redefined for all its types. */
    MessageTypes on(Channel channel, Collection<Class<?>> moved) {
        if (all.stream().noneMatch(type -> isAmong(type, moved))) {
            return this;
        }
        List<MessageType> changed = new ArrayList<>();
        for (MessageType type : all) {
            boolean sameChannel =
                    type.channel().id() == channel.id() && type.channel().kind() == channel.kind();
            changed.add(
                    sameChannel || isAmong(type, moved)
                            ? new MessageType(
                                    type.name(), type.javaType(), channel, type.answer(), type.namesEntities())
                            : type);
        }
        return new MessageTypes(List.copyOf(changed));
    }

    MessageTypes renamed(Class<?> javaType, String name) {
        require(name.matches("[\\p{L}\\p{N}_$.-]{1,128}"), "a type's name is 1 to 128 letters, digits or _ $ . -");
        return new MessageTypes(all.stream()
                .map(type -> type.javaType() == javaType
                        ? new MessageType(name, javaType, type.channel(), type.answer(), type.namesEntities())
                        : type)
                .toList());
    }

    private static boolean isAmong(MessageType type, Collection<Class<?>> classes) {
        return classes.stream().anyMatch(candidate -> candidate.isAssignableFrom(type.javaType()));
    }

    private static void require(boolean holds, String problem) {
        if (!holds) {
            throw new IllegalArgumentException(problem);
        }
    }

    public boolean isRaw() {
        return byName.isEmpty() && !all.isEmpty();
    }

    public List<MessageType> all() {
        return all;
    }

    /** The channels in use. Channel 2 is among them, unless the endpoint is raw. */
    public List<Channel> channels() {
        return channels;
    }

    /** The channel with this id. Throws {@link IllegalArgumentException} if there is none. */
    public Channel channel(int id) {
        for (int i = 0; i < channels.size(); i++) {
            if (channels.get(i).id() == id) {
                return channels.get(i);
            }
        }
        throw new IllegalArgumentException("there is no channel " + id + " in this direction");
    }

    /** Channel 2, which carries replies and the session's own frames. */
    public Channel control() {
        return channel(Channel.ORDERED.id());
    }

    /** Null for a name that is not declared. */
    public @Nullable MessageType named(String name) {
        return byName.get(name);
    }

    /** The type of a message. Throws {@link IllegalArgumentException} if it is not declared. */
    public MessageType of(Object message) {
        MessageType type = byClass.get(message instanceof Enum<?> e ? e.getDeclaringClass() : message.getClass());
        if (type == null) {
            throw new IllegalArgumentException(message.getClass().getName() + " does not travel in this direction");
        }
        return type;
    }

    /** The declared types that are {@code supertype} or extend it. */
    public List<MessageType> extending(Class<?> supertype) {
        return all.stream().filter(type -> isAmong(type, List.of(supertype))).toList();
    }
}
