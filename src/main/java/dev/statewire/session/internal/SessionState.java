package dev.statewire.session.internal;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A session as a checkpoint holds it, by channel. It shares nothing that changes, so another thread can write it. */
public record SessionState(Map<Integer, Sent> sent, Map<Integer, Received> received) {
    /** The messages after the number {@code released}, as places in the checkpoint's {@link FrameTable}. */
    public record Sent(long released, int[] frames) {}

    /** The numbers that have arrived: all up to one, and some beyond a gap. */
    public record Received(long upTo, List<Long> ahead) {}

    /** The last message on each channel that still counts if the room goes back to this state. */
    public Map<Integer, Long> rewind() {
        Map<Integer, Long> last = new TreeMap<>();
        sent.forEach((channel, buffer) -> last.put(channel, buffer.released() + buffer.frames().length));
        return last;
    }
}
