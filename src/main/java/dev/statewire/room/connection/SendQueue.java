package dev.statewire.room.connection;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.Budget;
import dev.statewire.transport.internal.ClosingLink;
import dev.statewire.transport.internal.LinkEnd;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;

/**
 * What a raw member's WebSocket has no room for yet. The socket itself takes some 64 KiB, where a channel over UDP takes
 * megabytes, and a room must be able to send both kinds of member the same burst. The link's budget pays for it.
 */
final class SendQueue {
    /** An unreliable message would be stale behind more, and would take the room of reliable ones. */
    private static final int MAX_AHEAD_OF_UNRELIABLE = 64 * 1024;

    private static final int OVERHEAD_BYTES = 48;

    private record Payload(byte[] bytes, boolean text) {}

    private final Link link;
    private final Budget budget;
    private final long limitBytes;
    private final Queue<Payload> waiting = new ArrayDeque<>(0);
    private long waitingBytes;

    /** Whether someone has found it full since it was last empty. */
    private boolean refused;

    SendQueue(Link link, long limitBytes) {
        this.link = link;
        this.budget = LinkEnd.of(link).<Budget>map(LinkEnd::budget).orElseGet(ByteBudget::unlimited);
        this.limitBytes = limitBytes;
    }

    boolean hasRoom(Channel channel, int length) {
        long bytes = waitingBytes + length + OVERHEAD_BYTES;
        boolean fits = waiting.isEmpty()
                || (bytes <= limitBytes
                        && (channel.isReliable() || waitingBytes <= MAX_AHEAD_OF_UNRELIABLE)
                        && budget.allows(bytes));
        refused |= !fits;
        return fits;
    }

    SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
        SendResult result = waiting.isEmpty() ? link.send(Channel.ORDERED, bytes, length, text) : SendResult.FULL;
        if (result != SendResult.FULL || !hasRoom(channel, length)) {
            return result;
        }
        waiting.add(new Payload(Arrays.copyOf(bytes, length), text));
        charge((long) length + OVERHEAD_BYTES);
        return SendResult.ACCEPTED;
    }

    /** Writes what the link now takes. True if that was all, and a sender has been refused. */
    boolean drain() {
        while (!waiting.isEmpty() && link.isWritable(Channel.ORDERED)) {
            writeNext(link);
        }
        link.flush();
        boolean relieved = refused && waiting.isEmpty();
        refused &= !relieved;
        return relieved;
    }

    /** What waits goes out first, if the peer reads it in time. */
    void close(byte[] lastWords) {
        Link closing = new ClosingLink(link, Channel.ORDERED, budget);
        while (!waiting.isEmpty()) {
            writeNext(closing);
        }
        closing.close(lastWords);
    }

    private void writeNext(Link to) {
        Payload next = waiting.remove();
        charge(-((long) next.bytes().length + OVERHEAD_BYTES));
        to.send(Channel.ORDERED, next.bytes(), next.bytes().length, next.text());
    }

    private void charge(long bytes) {
        waitingBytes += bytes;
        budget.add(bytes);
    }
}
