package dev.statewire.room;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.internal.Handshake.ChannelInfo;
import dev.statewire.session.internal.Messages;
import dev.statewire.world.internal.Schema;
import java.util.Map;
import java.util.TreeMap;

/**
 * A room type, with what is worked out once for all its rooms.
 *
 * @param connectCodec reads the connect message, which is always JSON
 * @param typeChannels for the welcome
 * @param channels for the welcome
 */
record Served<U, D>(
        RoomType<U, D> type,
        Endpoint<U, D> endpoint,
        Messages messages,
        Codec connectCodec,
        Schema schema,
        Counters counters,
        DataReports reports,
        Map<String, Integer> typeChannels,
        Map<Integer, ChannelInfo> channels) {

    /** Channel 2 as the endpoint has set it up. */
    Channel control() {
        return endpoint.down().control();
    }

    static <U, D> Served<U, D> of(RoomType<U, D> type, Limits limits) {
        Endpoint<U, D> endpoint = type.endpoint();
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
        Counters counters = new Counters();
        return new Served<>(
                type,
                endpoint,
                new Messages(endpoint.down(), endpoint.up(), endpoint.codec().withMaxNesting(limits.nesting())),
                Codec.json().withMaxNesting(limits.nesting()),
                Schema.of(endpoint.components()),
                counters,
                new DataReports(counters),
                typeChannels,
                channels);
    }
}
