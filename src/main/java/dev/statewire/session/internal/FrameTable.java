package dev.statewire.session.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** The unsettled messages of all the sessions in one checkpoint or commit, each once, however many wait for it. */
public final class FrameTable {
    /** One message, as it was encoded. */
    public record Frame(
            FrameKind kind, String name, long request, byte[] body, boolean counted, boolean namesEntities) {}

    private final List<Frame> frames;
    private final IdentityHashMap<Outgoing, Integer> places = new IdentityHashMap<>();
    private final Map<Integer, Outgoing> restored = new HashMap<>();

    public FrameTable(List<Frame> frames) {
        this.frames = new ArrayList<>(frames);
    }

    public List<Frame> frames() {
        return frames;
    }

    int placeOf(Outgoing message) {
        return places.computeIfAbsent(message, first -> {
            String name = new String(first.name, UTF_8);
            frames.add(new Frame(first.kind, name, first.request, first.body, first.counted, first.namesEntities));
            return frames.size() - 1;
        });
    }

    Outgoing messageAt(int place, Channel channel) {
        return restored.computeIfAbsent(place, first -> {
            Frame frame = frames.get(place);
            Outgoing message =
                    new Outgoing(frame.kind(), channel, frame.name().getBytes(UTF_8), frame.body(), frame.counted());
            message.request = frame.request();
            message.namesEntities = frame.namesEntities();
            return message;
        });
    }
}
