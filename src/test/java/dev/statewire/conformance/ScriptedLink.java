package dev.statewire.conformance;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendOnlyLink;
import dev.statewire.transport.SendResult;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A client's link, which answers pings and keeps all else that is written. */
final class ScriptedLink extends SendOnlyLink {
    /** What no step has yet asked for, but acknowledgements. */
    final Deque<Frame> written = new ArrayDeque<>();
    /** By channel, the latest. */
    final Map<String, String> acks = new HashMap<>();

    private final Loop loop;
    /** Null once either end has closed. */
    private @Nullable Listener listener;

    ScriptedLink(Loop loop) {
        this.loop = loop;
    }

    void receive(Frame frame) {
        receive(frame.toBytes(), frame.isText());
    }

    void receive(byte[] message, boolean text) {
        if (listener != null) {
            listener.onMessage(Channel.ORDERED.id(), message, text);
        }
    }

    void cut() {
        Listener last = listener;
        listener = null;
        if (last != null) {
            last.onClosed("cut");
        }
    }

    @Override
    public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
        for (Frame frame : Frame.split(bytes, length, text)) {
            String line = frame.line();
            if (line.startsWith("ping ")) {
                loop.execute(() -> receive(new Frame(line.replace("ping", "pong"), null)));
            } else if (line.startsWith("ack ")) {
                acks.put(line.replaceFirst("\\d+$", ""), line);
            } else {
                written.add(frame);
            }
        }
        return SendResult.ACCEPTED;
    }

    @Override
    public void close(byte[] lastWords) {
        send(Channel.ORDERED, lastWords, lastWords.length, true);
        listener = null;
    }

    @Override
    public void listen(Listener next) {
        listener = next;
    }

    @Override
    public boolean isWritable(Channel channel) {
        return true;
    }

    @Override
    public int batchBytes() {
        return 64 * 1024;
    }

    @Override
    public LinkStats stats() {
        return new LinkStats(Duration.ZERO, 0, 0, 0);
    }

    @Override
    public void flush() {}

    @Override
    public void setPaused(boolean paused) {}
}
