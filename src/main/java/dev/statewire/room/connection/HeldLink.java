package dev.statewire.room.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import dev.statewire.room.runtime.OutputGate;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.internal.ClosingLink;
import dev.statewire.transport.internal.ForwardingLink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps the last frames of a session until its end is stored, and then closes the link with them. If that never comes,
 * the link closes without a word, and its client resumes.
 */
final class HeldLink extends ForwardingLink implements Link.Listener, OutputGate.Waiter {
    private static final byte[] PONG = "pong 0".getBytes(UTF_8);

    private record Payload(byte[] bytes, boolean text) {}

    private final Channel channel;
    private final ByteBudget budget;
    private final OutputGate gate;
    private final long maxBytes;
    private final List<Payload> held = new ArrayList<>();
    private final Alarm pulse;
    private long heldBytes;
    private byte[] lastWords = {};

    /** Close it before the link is next read. What its peer then still sends is dropped. */
    HeldLink(Link link, Channel ordered, ByteBudget budget, OutputGate gate, long maxBytes) {
        super(link);
        this.channel = ordered;
        this.budget = budget;
        this.gate = gate;
        this.maxBytes = maxBytes;
        this.pulse = new Alarm(link.loop(), this::pong);
    }

    @Override
    public boolean isWritable(Channel any) {
        return held.isEmpty() || (heldBytes < maxBytes && budget.allows(heldBytes + 1));
    }

    @Override
    public SendResult send(Channel any, byte[] bytes, int length, boolean text) {
        held.add(new Payload(Arrays.copyOf(bytes, length), text));
        heldBytes += length;
        budget.add(length);
        return SendResult.ACCEPTED;
    }

    @Override
    public void close(byte[] words) {
        lastWords = words;
        inner.listen(this);
        inner.setPaused(false);
        pulse.ringBy(inner.loop().nowNs() + ClientConnection.PULSE_NS);
        gate.await(this);
    }

    private void pong() {
        inner.send(channel, PONG, PONG.length, true);
        inner.flush();
        pulse.ringBy(inner.loop().nowNs() + ClientConnection.PULSE_NS);
    }

    @Override
    public void release() {
        Link closing = new ClosingLink(inner, channel, budget);
        held.forEach(payload -> closing.send(channel, payload.bytes(), payload.bytes().length, payload.text()));
        free();
        closing.close(lastWords);
    }

    @Override
    public void abandon() {
        free();
        inner.close();
    }

    private void free() {
        pulse.cancel();
        held.clear();
        budget.add(-heldBytes);
        heldBytes = 0;
    }

    @Override
    public void onMessage(int on, byte[] payload, boolean text) {}

    @Override
    public void onClosed(String reason) {
        free();
    }

    @Override
    public void listen(Listener listener) {
        throw new UnsupportedOperationException("a held link is not read");
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        throw new UnsupportedOperationException("a held link stays where it is");
    }
}
