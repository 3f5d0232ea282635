package dev.statewire.client.connection;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.Status;
import dev.statewire.transport.SendResult;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a client with no session has yet to write to a link. They go in the order sent, but a channel that is full holds
 * no other back. Any thread may add, and the client's loop does the rest; no future completes under the monitor.
 */
public final class RawOutbox {
    private static final int OVERHEAD_BYTES = 96;

    public record Message(Channel channel, byte[] payload, boolean text) {
        private long cost() {
            return (long) payload.length + OVERHEAD_BYTES;
        }
    }

    private record Waiting(long number, Message message, CompletableFuture<Status> status) {}

    private final long limitBytes;
    private final Runnable onFlushNeeded;
    private final Map<Channel, Queue<Waiting>> byChannel = new LinkedHashMap<>(4);
    private long waitingBytes;
    private long added;
    private boolean closed;

    public RawOutbox(long limitBytes, Runnable onFlushNeeded) {
        this.limitBytes = limitBytes;
        this.onFlushNeeded = onFlushNeeded;
    }

    public synchronized CompletableFuture<Status> add(Message message) {
        if (closed || (waitingBytes > 0 && waitingBytes + message.cost() > limitBytes)) {
            return completedFuture(Status.NOT_SENT);
        }
        Queue<Waiting> queue = byChannel.computeIfAbsent(message.channel(), first -> new ArrayDeque<>());
        if (queue.isEmpty()) {
            onFlushNeeded.run();
        }
        Waiting entry = new Waiting(added++, message, new CompletableFuture<>());
        queue.add(entry);
        waitingBytes += message.cost();
        return entry.status();
    }

    public synchronized boolean isEmpty() {
        return waitingBytes == 0;
    }

    /** Offers each to the link. One that it cannot take now waits for the next call. */
    public void write(Function<Message, SendResult> link) {
        List<Channel> full = new ArrayList<>(0);
        Predicate<Channel> open = channel -> !full.contains(channel);
        for (Waiting next; (next = oldest(open)) != null; ) {
            SendResult result = link.apply(next.message());
            if (result == SendResult.FULL || result == SendResult.NOT_CONNECTED) {
                full.add(next.message().channel());
            } else {
                settle(next, result == SendResult.ACCEPTED ? Status.SENT : Status.NOT_SENT);
            }
        }
    }

    /** They would be stale on the next link. */
    public void dropUnreliable() {
        drop(channel -> !channel.isReliable());
    }

    /** What waits, and all that follows, ends as not sent. */
    public void close() {
        synchronized (this) {
            closed = true;
        }
        drop(channel -> true);
    }

    private void drop(Predicate<Channel> which) {
        for (Waiting next; (next = oldest(which)) != null; ) {
            settle(next, Status.NOT_SENT);
        }
    }

    private synchronized @Nullable Waiting oldest(Predicate<Channel> among) {
        Waiting oldest = null;
        for (Queue<Waiting> queue : byChannel.values()) {
            Waiting head = queue.peek();
            if (head != null
                    && (oldest == null || head.number() < oldest.number())
                    && among.test(head.message().channel())) {
                oldest = head;
            }
        }
        return oldest;
    }

    private void settle(Waiting head, Status status) {
        synchronized (this) {
            Objects.requireNonNull(byChannel.get(head.message().channel())).remove();
            waitingBytes -= head.message().cost();
        }
        head.status().complete(status);
    }
}
