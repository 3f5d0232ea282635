package dev.statewire.session.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** A session as a checkpoint holds it, by channel. It shares nothing that changes, so another thread can write it. */
public record SessionState(Map<Integer, Sent> sent, Map<Integer, Received> received) {
    /** The messages after the number {@code released}. */
    public record Sent(long released, List<Frame> frames) {
        static Sent of(Lane lane) {
            return new Sent(
                    lane.released,
                    LongStream.rangeClosed(lane.released + 1, lane.last())
                            .mapToObj(lane::get)
                            .map(m -> new Frame(m.kind, new String(m.name, UTF_8), m.request, m.body, m.counted))
                            .toList());
        }
    }

    /** The numbers that have arrived: all up to one, and some beyond a gap. */
    public record Received(long upTo, List<Long> ahead) {}

    public record Frame(FrameKind kind, String name, long request, byte[] body, boolean counted) {
        Outgoing toOutgoing(Channel channel) {
            Outgoing message = new Outgoing(kind, channel, name.getBytes(UTF_8), body, counted);
            message.request = request;
            return message;
        }
    }

    /** The last message on each channel that still counts if the room goes back to this state. */
    public Map<Integer, Long> rewind() {
        Map<Integer, Long> last = new TreeMap<>();
        sent.forEach((channel, lane) ->
                last.put(channel, lane.released() + lane.frames().size()));
        return last;
    }
}
