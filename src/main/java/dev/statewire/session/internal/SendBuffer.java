package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The messages that one channel still holds, in a ring. A message's number follows from its place, so one object can
 * sit in many buffers. The marks are numbers: {@code released <= written <= everWritten <= last()}.
 */
final class SendBuffer {
    private static final int SMALL = 4;

    /** A ring that grew past this is given back once it is empty. */
    private static final int LARGE = 256;

    final Channel channel;

    /** Up to here the other side has saved, and the buffer has let go. */
    long released;

    /** Up to here the sender was told "delivered". */
    long confirmed;

    /** Up to here the current link has. */
    long written;

    /** Up to here some link may have had, so no message can be taken back. */
    long everWritten;

    /** Up to here a commit has the messages, under these numbers. It may be under way. */
    long captured;

    /** Up to here that commit is stored. */
    long committed;

    /** Whether the buffer has changed since the last commit. */
    boolean dirty;

    /** Whether the last flush left messages behind that were free to go. */
    boolean stalled = true;

    private @Nullable Outgoing[] ring = new Outgoing[SMALL];
    private int head;
    private int size;

    SendBuffer(Channel channel) {
        this.channel = channel;
    }

    long last() {
        return released + size;
    }

    Outgoing get(long number) {
        return Objects.requireNonNull(ring[slot(number)]);
    }

    private int slot(long number) {
        return (head + (int) (number - released - 1)) & (ring.length - 1);
    }

    void add(Outgoing message) {
        if (size == ring.length) {
            @Nullable Outgoing[] larger = Arrays.copyOf(ring, 2 * size);
            System.arraycopy(ring, 0, larger, size, head);
            Arrays.fill(larger, 0, head, null);
            ring = larger;
        }
        size++;
        dirty = true;
        ring[slot(last())] = message;
    }

    Outgoing releaseFirst() {
        Outgoing first = get(released + 1);
        ring[head] = null;
        head = (head + 1) & (ring.length - 1);
        released++;
        dirty = true;
        if (--size == 0 && ring.length > LARGE) {
            ring = new Outgoing[SMALL];
            head = 0;
        }
        return first;
    }

    /** Takes back those that match, of the messages after this number that were never written. */
    List<Outgoing> withdraw(long after, Predicate<Outgoing> which) {
        List<Outgoing> withdrawn = new ArrayList<>();
        for (long number = Math.max(after, everWritten) + 1; number <= last(); number++) {
            Outgoing message = get(number);
            ring[slot(number)] = null;
            if (which.test(message)) {
                withdrawn.add(message);
                captured = Math.min(captured, number - 1); // The later ones get new numbers.
                committed = Math.min(committed, captured);
                dirty = true;
            } else {
                ring[slot(number - withdrawn.size())] = message;
            }
        }
        size -= withdrawn.size();
        return withdrawn;
    }
}
