package dev.statewire.server.console;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.ForwardingLink;
import dev.statewire.transport.internal.LinkTable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A link with latency and loss added. A lost reliable payload comes late instead, as its resend would. */
final class ImpairedLink extends ForwardingLink implements Link.Listener {
    private static final int MAX_LATENCY_MS = 2000;
    private static final long RESEND_NS = 50_000_000;

    private final DelayLine inbound = new DelayLine(this);
    private final DelayLine outbound = new DelayLine(this);
    private final Random random = new Random();

    /** What has left the delay line, and waits for room on the link. */
    private final Queue<BooleanSupplier> unsent = new ArrayDeque<>();

    private volatile long latencyNs;
    private volatile double loss;

    /** Those that the endpoint has declared for its clients. Set on the link's loop, before it is read. */
    private List<Channel> expected = List.of();

    /** Null while moving, and after the end. */
    private @Nullable Listener listener;

    ImpairedLink(Link inner) {
        super(inner);
    }

    /** Each way. For any thread. */
    void impair(int latencyMs, double share) {
        if (latencyMs < 0 || latencyMs > MAX_LATENCY_MS || !(share >= 0 && share <= 1)) {
            throw new IllegalArgumentException("latency_ms is 0 to " + MAX_LATENCY_MS + ", and loss is 0 to 1");
        }
        latencyNs = latencyMs * 1_000_000L;
        loss = share;
    }

    /** Drops the link with no word of why. For any thread. */
    void cut() {
        LinkTable.onLoopOf(this, () -> {
            inner.close();
            onClosed("cut from the console");
        });
    }

    private void delay(DelayLine line, boolean reliable, int bytes, Runnable action) {
        boolean lost = random.nextDouble() < loss;
        if (reliable || !lost) {
            line.add(latencyNs + (lost ? RESEND_NS + 2 * latencyNs : 0), bytes, action);
        }
    }

    private boolean isImpaired() {
        return latencyNs > 0 || loss > 0;
    }

    @Override
    public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
        if (!isImpaired() && outbound.isEmpty() && unsent.isEmpty()) {
            return inner.send(channel, bytes, length, text);
        } else if (!isWritable(channel)) {
            return SendResult.FULL;
        }
        byte[] copy = Arrays.copyOf(bytes, length);
        delay(outbound, channel.isReliable(), length, () -> {
            unsent.add(() -> inner.send(channel, copy, length, text) != SendResult.FULL);
            writeUnsent();
        });
        return SendResult.ACCEPTED;
    }

    private void writeUnsent() {
        while (!unsent.isEmpty() && unsent.element().getAsBoolean()) {
            unsent.remove();
        }
        inner.flush();
    }

    @Override
    public boolean isWritable(Channel channel) {
        return unsent.isEmpty() && inner.isWritable(channel);
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        Runnable pass = () -> Optional.ofNullable(listener).ifPresent(to -> to.onMessage(channel, payload, text));
        if (isImpaired() || !inbound.isEmpty()) {
            delay(inbound, isReliable(channel), payload.length, pass);
        } else {
            pass.run();
        }
    }

    private boolean isReliable(int inbound) {
        return expected.stream()
                .filter(channel -> channel.id() == inbound)
                .findFirst()
                .map(Channel::isReliable)
                .orElse(inbound != Channel.UNRELIABLE.id() && inbound != Channel.MAX_ID);
    }

    @Override
    public void onWritable() {
        writeUnsent();
        Optional.ofNullable(listener).ifPresent(Listener::onWritable);
    }

    @Override
    public void onMalformed(String problem) {
        Optional.ofNullable(listener).ifPresent(to -> to.onMalformed(problem));
    }

    @Override
    public void onClosed(String reason) {
        inbound.runUntil(Long.MAX_VALUE);
        Listener last = listener;
        listener = null;
        Optional.ofNullable(last).ifPresent(to -> to.onClosed(reason));
    }

    @Override
    public void close(byte[] lastWords) {
        listener = null;
        outbound.runUntil(Long.MAX_VALUE);
        inner.close(lastWords);
    }

    /** The link's own figures, with what is added here on top. */
    @Override
    public LinkStats stats() {
        LinkStats own = inner.stats();
        return new LinkStats(
                own.roundTrip().plusNanos(2 * latencyNs),
                1 - (1 - own.loss()) * (1 - loss),
                own.sentBytesPerSecond(),
                own.receivedBytesPerSecond());
    }

    @Override
    public void listen(Listener to) {
        listener = to;
        inner.listen(this);
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        listener = null;
        inner.moveTo(target, then);
    }

    @Override
    public boolean losesPayloads() {
        return inner.losesPayloads();
    }

    @Override
    public Optional<Pass> pass() {
        return inner.pass();
    }

    @Override
    public void expect(List<Channel> channels, boolean raw) {
        expected = channels;
        inner.expect(channels, raw);
    }
}
