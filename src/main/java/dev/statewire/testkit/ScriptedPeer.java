package dev.statewire.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Text;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendResult;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * One end of a link, played by the test, in the words of {@code docs/protocol.md}. Sending never waits and reading
 * goes on in the background, so a message of any size cannot deadlock sequential code. It answers each {@code ping}, and
 * passes over those that the test does not expect.
 */
public final class ScriptedPeer implements AutoCloseable {
    /** Stands in the queue of frames for the end of the link. No frame starts with a line break. */
    private static final String CLOSED = "\n";

    private record Payload(byte[] bytes, boolean text) {}

    private final Link link;
    private final Duration timeout;
    private final BlockingQueue<String> frames = new LinkedBlockingQueue<>();
    private final List<String> skipped = new CopyOnWriteArrayList<>();

    /** Used on the link's loop. */
    private final Queue<Payload> unsent = new ArrayDeque<>();

    ScriptedPeer(Link link, Duration timeout) {
        this.link = link;
        this.timeout = timeout;
        link.loop().execute(() -> link.listen(new Reader()));
    }

    /** The path that the client asked for. */
    public String path() {
        return link.path();
    }

    /** Sends this text as it is, in one message, whether or not it is a frame. */
    public ScriptedPeer send(String text) {
        return enqueue(new Payload(text.getBytes(UTF_8), true));
    }

    /** Sends these bytes as they are, in one binary message. */
    public ScriptedPeer send(byte[] bytes) {
        return enqueue(new Payload(bytes.clone(), false));
    }

    private ScriptedPeer enqueue(Payload payload) {
        link.loop().execute(() -> {
            unsent.add(payload);
            write();
        });
        return this;
    }

    private void write() {
        for (Payload next; (next = unsent.peek()) != null; unsent.remove()) {
            if (link.send(Channel.ORDERED, next.bytes(), next.bytes().length, next.text()) == SendResult.FULL) {
                break;
            }
        }
        link.flush();
    }

    /** From now on passes over frames of this kind, such as {@code ack}, whose timing a test need not pin down. */
    public ScriptedPeer ignoring(String kind) {
        skipped.add(kind + " ");
        return this;
    }

    /** Stops or resumes reading, as a stalled peer does. */
    public ScriptedPeer setPaused(boolean paused) {
        link.loop().execute(() -> link.setPaused(paused));
        return this;
    }

    /** Takes the next frame, which must match; {@code *} stands for any text. Gives the frame. */
    public String expect(String pattern) {
        String frame = next(Text.quoted(pattern), pattern.startsWith("ping"));
        String regex =
                Arrays.stream(pattern.split("\\*", -1)).map(Pattern::quote).collect(Collectors.joining(".*"));
        if (frame.equals(CLOSED)) {
            throw new AssertionError("Expected " + Text.quoted(pattern) + ", but the link closed");
        } else if (!Pattern.compile(regex, Pattern.DOTALL).matcher(frame).matches()) {
            throw new AssertionError("Expected " + Text.quoted(pattern) + ", but got " + Text.quoted(frame));
        }
        return frame;
    }

    /** Waits for the other side to close the link, with no frame before that. */
    public void expectClosed() {
        String frame = next("the link to close", false);
        if (!frame.equals(CLOSED)) {
            throw new AssertionError("Expected the link to close, but got " + Text.quoted(frame));
        }
    }

    private String next(String awaited, boolean mayBePing) {
        long deadlineNs = System.nanoTime() + timeout.toNanos();
        try {
            for (String frame; (frame = frames.poll(deadlineNs - System.nanoTime(), NANOSECONDS)) != null; ) {
                if ((mayBePing || !frame.startsWith("ping "))
                        && skipped.stream().noneMatch(frame.replaceFirst("^#\\d+ ", "")::startsWith)) {
                    return frame;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new AssertionError("Waited " + timeout.toMillis() + " ms for " + awaited + ", and nothing came");
    }

    /** Drops the link with no bye. */
    @Override
    public void close() {
        link.loop().execute(link::close);
    }

    private final class Reader implements Link.Listener {
        @Override
        public void onMessage(int channel, byte[] payload, boolean text) {
            FrameReader reader = new FrameReader(payload);
            try {
                while (reader.next()) {
                    frames.add(reader.text());
                    if (reader.kind() == FrameKind.PING) {
                        send("pong " + reader.number());
                    }
                }
            } catch (Malformed e) {
                frames.add(new String(payload, UTF_8));
            }
        }

        @Override
        public void onWritable() {
            write();
        }

        @Override
        public void onClosed(String reason) {
            frames.add(CLOSED);
        }
    }
}
