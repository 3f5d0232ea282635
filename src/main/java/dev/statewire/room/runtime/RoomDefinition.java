package dev.statewire.room.runtime;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Sha256;
import dev.statewire.room.Companion;
import dev.statewire.room.Duplicates;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomType;
import dev.statewire.session.internal.Handshake.ChannelInfo;
import dev.statewire.session.internal.Messages;
import dev.statewire.world.internal.Schema;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * A room type, with what is worked out once for all its rooms.
 *
 * @param connectCodec reads the connect message, which is always JSON
 * @param typeChannels for the welcome
 * @param channels for the welcome
 */
public record RoomDefinition(
        RoomType<?, ?> type,
        Endpoint<?, ?> endpoint,
        Limits limits,
        Duplicates duplicates,
        List<Companion<?, ?>> companions,
        Messages messages,
        Codec connectCodec,
        Schema schema,
        Metrics metrics,
        DataReports reports,
        RoomLog.Throttles logs,
        Map<String, Integer> typeChannels,
        Map<Integer, ChannelInfo> channels) {

    private static final int CLIENT_CHARS = 12;
    private static final Pattern CLIENT_SUFFIX = Pattern.compile("#[0-9a-f]{" + CLIENT_CHARS + "}$");

    /** The id that the client with this identity and key has as a member. */
    public String memberId(String identity, String key) {
        return duplicates == Duplicates.SEPARATE ? identity + "#" + Sha256.hex(key, CLIENT_CHARS) : identity;
    }

    /** The way back, for quotas and bans. */
    public String identityOf(String memberId) {
        return duplicates == Duplicates.SEPARATE
                ? CLIENT_SUFFIX.matcher(memberId).replaceFirst("")
                : memberId;
    }

    /** The class that the application wrote for it. */
    public Class<?> origin() {
        return type instanceof PlainRoomType<?, ?> plain
                ? plain.code().getClass().getNestHost()
                : type.getClass();
    }

    /** Channel 2 as the endpoint has set it up. */
    public Channel control() {
        return endpoint.down().control();
    }

    /** The listener hears each line that is logged about the rooms' data. */
    public static RoomDefinition of(
            RoomType<?, ?> type, Limits limits, InstantSource clock, Consumer<String> onDataProblem) {
        Endpoint<?, ?> endpoint = type.endpoint();
        if (type.seats() < 1) {
            throw new IllegalArgumentException("the rooms of " + endpoint.name() + " need at least one seat");
        }
        Map<String, Integer> typeChannels = new TreeMap<>();
        endpoint.up().all().stream()
                .filter(message -> message.channel().id() != Channel.ORDERED.id())
                .forEach(message ->
                        typeChannels.put(message.name(), message.channel().id()));
        Map<Integer, ChannelInfo> channels = new TreeMap<>();
        endpoint.up().channels().forEach(channel -> channels.put(channel.id(), ChannelInfo.of(channel)));
        Metrics metrics = new Metrics();
        return new RoomDefinition(
                type,
                endpoint,
                limits,
                type.duplicates().orElseGet(limits::duplicates),
                List.copyOf(type.companions()),
                new Messages(endpoint.down(), endpoint.up(), endpoint.codec().withMaxNesting(limits.nesting())),
                Codec.json().withMaxNesting(limits.nesting()),
                Schema.of(endpoint.components()),
                metrics,
                new DataReports(metrics.dataProblems, onDataProblem),
                new RoomLog.Throttles(clock),
                typeChannels,
                channels);
    }
}
