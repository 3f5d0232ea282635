package dev.statewire.transport.internal;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The last stretch of a link. It takes all that is left to say at once, as far as the server's budget allows, and passes
 * it on in order as the peer reads. Everything goes on one channel, so that the bye overtakes nothing.
 */
public final class ClosingLink extends ForwardingLink implements Link.Listener {
    /** How long a peer has to take what waits here. The link then lingers as usual. */
    private static final long PATIENCE_NS = 10_000_000_000L;

    private record Payload(byte[] bytes, boolean text) {}

    private final Channel channel;
    private final Budget budget;
    private final Queue<Payload> waiting = new ArrayDeque<>();
    private final Alarm deadline;
    private long waitingBytes;

    /** Null until it is closed. */
    private byte @Nullable [] lastWords;

    /** Close it before the link is next read. What its peer then still sends is dropped. */
    public ClosingLink(Link link, Channel ordered, Budget budget) {
        super(link);
        this.channel = ordered;
        this.budget = budget;
        this.deadline = new Alarm(inner.loop(), this::finish);
    }

    @Override
    public boolean isWritable(Channel any) {
        return (waiting.isEmpty() && inner.isWritable(channel)) || budget.allows(waitingBytes + 1);
    }

    @Override
    public SendResult send(Channel any, byte[] bytes, int length, boolean text) {
        SendResult result = waiting.isEmpty() ? inner.send(channel, bytes, length, text) : SendResult.FULL;
        if (result != SendResult.FULL) {
            return result;
        }
        waiting.add(new Payload(Arrays.copyOf(bytes, length), text));
        hold(length);
        return SendResult.ACCEPTED;
    }

    private void hold(long bytes) {
        waitingBytes += bytes;
        budget.add(bytes);
    }

    @Override
    public void close(byte[] words) {
        lastWords = words;
        if (!waiting.isEmpty()) {
            deadline.ringBy(inner.loop().nowNs() + PATIENCE_NS);
            inner.listen(this);
            inner.setPaused(false);
        }
        onWritable();
    }

    @Override
    public void onWritable() {
        for (Payload next; (next = waiting.peek()) != null; waiting.remove()) {
            if (inner.send(channel, next.bytes(), next.bytes().length, next.text()) == SendResult.FULL) {
                inner.flush();
                return;
            }
            hold(-next.bytes().length);
        }
        finish();
    }

    private void finish() {
        deadline.cancel();
        waiting.clear();
        hold(-waitingBytes);
        inner.close(Objects.requireNonNull(lastWords));
    }

    @Override
    public void onMessage(int on, byte[] payload, boolean text) {}

    @Override
    public void onClosed(String reason) {
        finish();
    }

    @Override
    public void listen(Listener listener) {
        throw new UnsupportedOperationException("a closing link is not read");
    }

    @Override
    public void setPaused(boolean paused) {
        throw new UnsupportedOperationException("a closing link is not read");
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        throw new UnsupportedOperationException("a closing link stays where it is");
    }
}
