package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.Drop;
import dev.statewire.session.Status;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The sending half of a session: it keeps each reliable message until the other side has saved it. */
final class Outbox {
    /** Hears what happens to single messages. Callbacks to users go through its executor. */
    interface Owner extends Executor {
        void numbered(Outgoing message, long id);

        void failed(Outgoing message, Status how, Failure why);
    }

    /** What a session may hold even when others have used the whole budget. */
    private static final int RESERVE_BYTES = 2048;

    private final SendBuffer[] buffers;
    private final Owner owner;
    private final ByteBudget budget;
    private final Share share;
    private final long limitBytes;
    private long heldBytes;
    private boolean closing;

    /** Whether messages wait for a commit. */
    boolean gated;

    Outbox(List<Channel> channels, Owner owner, SessionLimits limits) {
        this.buffers = channels.stream()
                .sorted(Comparator.comparingInt(Channel::priority).reversed().thenComparingInt(Channel::id))
                .map(SendBuffer::new)
                .toArray(SendBuffer[]::new);
        this.owner = owner;
        this.limitBytes = limits.bufferBytes();
        this.budget = limits.budget();
        this.share = limits.share();
    }

    long heldBytes() {
        return heldBytes;
    }

    /** An empty buffer takes a message of any legal size, so that a small limit cannot bar one for ever. */
    boolean fits(int bytes, int timesTheLimit) {
        return (heldBytes == 0
                        || heldBytes + bytes <= timesTheLimit * limitBytes
                        || (heldBytes + bytes <= limitBytes / 2 * 3 && share.excuses(bytes)))
                && ((budget.allows(heldBytes + bytes) && share.admits(heldBytes + bytes))
                        || heldBytes + bytes <= RESERVE_BYTES);
    }

    /** Whether the buffer is at most half as full as it may be. */
    boolean isDrained() {
        return heldBytes <= limitBytes / 2 && mayHold(2 * heldBytes);
    }

    boolean mayHold(long bytes) {
        return budget.allows(bytes) && share.allows(bytes);
    }

    /** Drops what this message replaces, if its channel keeps the latest and is behind. */
    void supersede(Outgoing message) {
        if (message.isReplaceable()) {
            SendBuffer buffer = buffer(message.channel.id());
            if (buffer.stalled || !fits(message.cost(), 1)) {
                // One whose commit is under way stays while the link keeps up, or a quick sender would let none out.
                withdraw(
                        buffer,
                        buffer.stalled ? 0 : buffer.captured,
                        older -> Arrays.equals(older.name, message.name),
                        new Failure(Drop.SUPERSEDED, "a later message replaced it"));
            }
        }
    }

    void add(Outgoing message) {
        buffer(message.channel.id()).add(message);
        if (!message.isHeld()) {
            message.sender = share.sender();
            share.addDistinct(message.cost());
        }
        message.hold(budget);
        share.add(message.cost());
        heldBytes += message.cost();
    }

    /** Ends the matching messages that have not been written as not sent. */
    void withdraw(Predicate<Outgoing> which, Failure why) {
        for (SendBuffer buffer : buffers) {
            withdraw(buffer, 0, which, why);
        }
    }

    private void withdraw(SendBuffer buffer, long after, Predicate<Outgoing> which, Failure why) {
        for (Outgoing message : buffer.withdraw(after, which)) {
            letGo(message);
            owner.failed(message, Status.NOT_SENT, why);
        }
    }

    boolean hasUnwritten() {
        for (SendBuffer buffer : buffers) {
            if (buffer.written < buffer.last()) {
                return true;
            }
        }
        return false;
    }

    boolean holdsUnreliable() {
        for (SendBuffer buffer : buffers) {
            if (!buffer.channel.isReliable() && Math.max(buffer.written, buffer.captured) < buffer.last()) {
                return true;
            }
        }
        return false;
    }

    boolean awaitsOtherChannels() {
        return Arrays.stream(buffers)
                .anyMatch(buffer -> buffer.channel.id() != Channel.ORDERED.id()
                        && buffer.channel.isReliable()
                        && buffer.confirmed < buffer.last());
    }

    /**
     * Writes as much as the link takes, in order of priority.
     *
     * @param ahead whether unreliable messages may go ahead of their commit
     */
    void write(Link link, FrameWriter out, long worldVersion, boolean ahead) {
        for (SendBuffer buffer : buffers) {
            boolean waits = gated && (buffer.channel.isReliable() || !ahead);
            while (buffer.written < (waits ? buffer.committed : buffer.last()) && !holdsBack(buffer)) {
                Outgoing message = buffer.get(buffer.written + 1);
                if (message.afterVersion > worldVersion
                        || !out.begin(link, buffer.channel, message.name.length + message.body.length)) {
                    break;
                }
                long id = MessageId.of(buffer.channel.id(), ++buffer.written);
                out.message(message, id);
                if (buffer.written > buffer.everWritten) {
                    firstWritten(buffer, message, id);
                }
            }
            buffer.stalled = buffer.written < (waits ? buffer.committed : buffer.last());
        }
    }

    /** Writes all that the other side is not known to have, for a link that keeps every channel in one order. */
    void writeLast(Link link, FrameWriter out) {
        closing = true;
        for (SendBuffer buffer : buffers) {
            if (buffer.channel.isReliable() && buffer.channel.id() != Channel.ORDERED.id()) {
                buffer.written = buffer.confirmed; // The bye could overtake these where they are now.
            }
        }
        write(link, out, Long.MAX_VALUE, true);
    }

    // What is written can no longer be replaced, so such a channel waits for acknowledgements while there is room.
    private boolean holdsBack(SendBuffer buffer) {
        return !closing
                && buffer.channel.overflow() == Channel.Overflow.KEEP_LATEST
                && buffer.written >= buffer.everWritten
                && buffer.written > buffer.confirmed
                && buffer.channel.isReliable()
                && !isDrained();
    }

    private void firstWritten(SendBuffer buffer, Outgoing message, long id) {
        buffer.everWritten = buffer.written;
        message.written(owner);
        if (message.call != null) {
            owner.numbered(message, id);
        }
        if (!buffer.channel.isReliable()) {
            letGo(buffer.releaseFirst());
        }
    }

    void acknowledge(int channel, long delivered, long saved) throws Malformed {
        SendBuffer buffer = find(channel);
        if (buffer == null || !buffer.channel.isReliable() || delivered > buffer.everWritten || saved > delivered) {
            throw new Malformed("message " + MessageId.show(MessageId.of(channel, delivered)) + " was never sent");
        }
        while (buffer.confirmed < delivered) {
            buffer.get(++buffer.confirmed).confirmed(owner);
        }
        while (buffer.released < saved) {
            letGo(buffer.releaseFirst());
        }
        buffer.written = Math.max(buffer.written, delivered);
    }

    /** Whether everything above these numbers is still here. */
    boolean canResumeFrom(Map<Integer, Long> received) {
        return Arrays.stream(buffers)
                .filter(buffer -> buffer.channel.isReliable())
                .allMatch(buffer -> received.getOrDefault(buffer.channel.id(), 0L) >= buffer.released);
    }

    /** Begins a new link just after what the other side has. */
    void resumeFrom(Map<Integer, Long> received, Map<Integer, Long> saved) throws Malformed {
        for (SendBuffer buffer : buffers) {
            if (buffer.channel.isReliable()) {
                int id = buffer.channel.id();
                acknowledge(id, received.getOrDefault(id, 0L), saved.getOrDefault(id, 0L));
                buffer.written = received.getOrDefault(id, 0L);
            }
            buffer.stalled = false;
        }
    }

    Map<Integer, Long> released() {
        Map<Integer, Long> numbers = new TreeMap<>();
        for (SendBuffer buffer : buffers) {
            if (buffer.channel.isReliable() && buffer.released > 0) {
                numbers.put(buffer.channel.id(), buffer.released);
            }
        }
        return numbers;
    }

    /** Before anything is written. What waits gets the numbers that follow. */
    void beginAfter(Map<Integer, Long> numbers) {
        for (SendBuffer buffer : buffers) {
            if (buffer.channel.isReliable()) {
                buffer.released = numbers.getOrDefault(buffer.channel.id(), 0L);
                buffer.confirmed = buffer.written = buffer.everWritten = buffer.released;
            }
        }
    }

    void linkLost() {
        withdraw(message -> !message.channel.isReliable(), Failure.NO_LINK);
        for (SendBuffer buffer : buffers) {
            buffer.stalled = true;
        }
    }

    /** Unhooks the replies to requests that a rewind has undone. */
    void disownReplies(Map<Integer, Long> rewind) {
        SendBuffer buffer = buffer(Channel.ORDERED.id());
        for (long number = buffer.released + 1; number <= buffer.last(); number++) {
            Outgoing message = buffer.get(number);
            if (MessageId.number(message.request) > rewind.getOrDefault(MessageId.channel(message.request), 0L)) {
                message.request = MessageId.NONE;
            }
        }
    }

    /** Ends every message that is not delivered. */
    void lose(Failure why) {
        for (SendBuffer buffer : buffers) {
            while (buffer.released < buffer.last()) {
                Outgoing message = buffer.releaseFirst();
                letGo(message);
                if (buffer.released > buffer.confirmed) {
                    owner.failed(message, buffer.released > buffer.everWritten ? Status.NOT_SENT : Status.UNKNOWN, why);
                }
            }
        }
    }

    /** What the reliable buffers hold. */
    Map<Integer, SessionState.Sent> save(FrameTable table) {
        Map<Integer, SessionState.Sent> saved = new TreeMap<>();
        for (SendBuffer buffer : buffers) {
            if (buffer.channel.isReliable() && buffer.last() > 0) {
                saved.put(
                        buffer.channel.id(),
                        new SessionState.Sent(buffer.released, places(buffer, buffer.released, table)));
            }
        }
        return saved;
    }

    /** What has changed in them since the last call. */
    List<SessionChange.Sent> capture(FrameTable table) {
        List<SessionChange.Sent> changes = new ArrayList<>(1);
        for (SendBuffer buffer : buffers) {
            if (buffer.dirty && buffer.channel.isReliable()) {
                changes.add(new SessionChange.Sent(
                        buffer.channel.id(), buffer.released, buffer.captured, places(buffer, buffer.captured, table)));
            }
            buffer.dirty = false;
            buffer.captured = buffer.last();
        }
        return changes;
    }

    private static int[] places(SendBuffer buffer, long after, FrameTable table) {
        int[] places = new int[(int) (buffer.last() - after)];
        Arrays.setAll(places, i -> table.placeOf(buffer.get(after + 1 + i)));
        return places;
    }

    void committed() {
        for (SendBuffer buffer : buffers) {
            buffer.committed = buffer.captured;
        }
    }

    void restore(Map<Integer, SessionState.Sent> saved, FrameTable table, long worldVersion) {
        for (SendBuffer buffer : buffers) {
            SessionState.Sent sent = saved.get(buffer.channel.id());
            if (sent != null) {
                buffer.released = buffer.confirmed = buffer.written = sent.released();
                for (int place : sent.frames()) {
                    Outgoing message = table.messageAt(place, buffer.channel);
                    message.afterVersion = message.namesEntities ? worldVersion : 0;
                    message.addReceiver();
                    add(message);
                }
                // Any of them may have gone out since they were stored.
                buffer.everWritten = buffer.captured = buffer.committed = buffer.last();
            }
        }
    }

    private void letGo(Outgoing message) {
        message.release(budget);
        if (!message.isHeld()) {
            share.addDistinct(-message.cost());
        }
        share.add(-message.cost());
        heldBytes -= message.cost();
    }

    private SendBuffer buffer(int channel) {
        return Objects.requireNonNull(find(channel));
    }

    private @Nullable SendBuffer find(int channel) {
        for (SendBuffer buffer : buffers) {
            if (buffer.channel.id() == channel) {
                return buffer;
            }
        }
        return null;
    }
}
