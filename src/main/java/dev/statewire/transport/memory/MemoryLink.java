package dev.statewire.transport.memory;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.CloseStatus;
import dev.statewire.transport.internal.LinkBudget;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.LinkTable;
import dev.statewire.transport.internal.NetworkPath;
import dev.statewire.transport.internal.Traffic;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One end of a link between two loops. Like TCP, it holds a window of bytes that the other end has yet to read. */
final class MemoryLink extends LinkEnd {
    private static final int WINDOW_BYTES = 256 * 1024;
    private static final int BATCH_BYTES = 16 * 1024;

    private final int maxBytes;
    private final NetworkPath network;
    private final Consumer<Link> onEnd;

    /** Filled by the other end's thread. A queue of its own keeps the order while this end moves between loops. */
    private final Queue<Runnable> arrived = new ConcurrentLinkedQueue<>();

    private final AtomicLong unreadBytes = new AtomicLong();
    private final Traffic traffic;

    /** Null once this end is closed. */
    private volatile @Nullable MemoryLink peer;

    MemoryLink(Loop loop, String path, int maxBytes, NetworkPath network, Consumer<Link> onEnd) {
        super("memory", path, loop, new LinkBudget(ByteBudget.unlimited()));
        this.maxBytes = maxBytes;
        this.network = network;
        this.onEnd = onEnd;
        this.traffic = new Traffic(loop.nowNs());
    }

    void connect(MemoryLink other) {
        peer = other;
        network.open(reason -> LinkTable.onLoopOf(other, () -> other.end(reason)));
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        inbox.listen(null);
        // Later, because the caller may be in the middle of a read on this loop.
        loop.execute(() -> {
            loop = target;
            target.execute(then);
        });
    }

    @Override
    public boolean isWritable(Channel channel) {
        return peer != null && unreadBytes.get() < WINDOW_BYTES;
    }

    @Override
    public int batchBytes() {
        return BATCH_BYTES;
    }

    @Override
    public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
        MemoryLink other = peer;
        if (other == null) {
            return SendResult.NOT_CONNECTED;
        } else if (length > maxBytes) {
            return SendResult.TOO_LARGE;
        } else if (!isWritable(channel)) {
            return SendResult.FULL;
        }
        carry(other, channel, Arrays.copyOf(bytes, length), text);
        return SendResult.ACCEPTED;
    }

    private void carry(MemoryLink other, Channel channel, byte[] payload, boolean text) {
        traffic.sent(payload.length);
        int cost = payload.length + 1;
        unreadBytes.addAndGet(cost);
        AtomicInteger unreleased = new AtomicInteger(cost);
        Runnable read = () -> {
            release(unreleased.getAndSet(0));
            other.traffic.received(payload.length);
            if (payload.length > other.maxBytes) {
                other.inbox.malformed("a message is over the limit of " + other.maxBytes + " bytes");
            } else {
                other.inbox.message(channel.id(), payload, text);
            }
        };
        network.carry(channel, payload.length, () -> other.arrive(read), () -> release(cost));
    }

    private void release(int cost) {
        long left = unreadBytes.addAndGet(-cost);
        if (left < WINDOW_BYTES && left + cost >= WINDOW_BYTES) {
            LinkTable.onLoopOf(this, inbox::writable);
        }
    }

    private void arrive(Runnable event) {
        arrived.add(event);
        LinkTable.onLoopOf(this, this::read);
    }

    @Override
    protected void read() {
        while (inbox.isFlowing() && !arrived.isEmpty()) {
            arrived.remove().run();
        }
    }

    @Override
    public LinkStats stats() {
        return traffic.stats(0, 0, loop.nowNs());
    }

    @Override
    public void flush() {
        // Each payload left as it was sent.
    }

    @Override
    public void close(byte[] lastWords) {
        MemoryLink other = peer;
        if (other != null && lastWords.length > 0) {
            carry(other, Channel.ORDERED, lastWords, true);
        }
        hangUp();
        inbox.finish();
        end("closed");
    }

    @Override
    public void abort(String reason) {
        hangUp();
        end(reason);
    }

    private void hangUp() {
        MemoryLink other = peer;
        if (other != null) {
            CloseStatus said = ownClose;
            Runnable close = () -> {
                other.peersClose = said;
                other.end("closed by the peer");
            };
            network.carry(Channel.ORDERED, 0, () -> other.arrive(close), () -> {});
        }
    }

    private void end(String reason) {
        peer = null;
        arrived.clear();
        onEnd.accept(this);
        inbox.end(reason);
    }
}
