package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The receiving half of a session: which numbers have arrived on each channel, and what the sender was told. */
final class Receipts {
    /** More messages than a sender's buffer holds by default, so only a broken one runs this far ahead. */
    private static final int MAX_AHEAD = 1 << 17;

    private static final long NONE = Long.MAX_VALUE;

    private static final class Receipt {
        final int channel;
        long upTo;
        long saved;

        /** What {@link #saved} will be when the commit that is under way is stored. */
        long captured;

        /** The first number that waits for that commit, and the first that waits for the next. */
        long waitsForThis = NONE;

        long waitsForNext = NONE;

        /** Whether the sender has yet to hear of a change, and whether a commit has. */
        boolean changed;

        boolean dirty;

        /** Numbers beyond a gap; null when there is none. */
        @Nullable
        TreeSet<Long> ahead;

        /** The last unreliable number on this link. */
        long lastLossy;

        Receipt(int channel) {
            this.channel = channel;
        }

        /** Up to here the sender may be told that its messages have arrived. */
        long delivered() {
            return Math.min(upTo, Math.min(waitsForThis, waitsForNext) - 1);
        }

        SessionState.Received save() {
            return new SessionState.Received(upTo, ahead == null ? List.of() : List.copyOf(ahead));
        }
    }

    private final List<Receipt> receipts = new ArrayList<>(1);

    /** Whether a message is saved only by a commit, and not as it arrives. */
    private boolean gated;

    private boolean ackOwed;

    private Receipt of(int channel) {
        for (int i = 0; i < receipts.size(); i++) {
            if (receipts.get(i).channel == channel) {
                return receipts.get(i);
            }
        }
        receipts.add(new Receipt(channel));
        return receipts.get(receipts.size() - 1);
    }

    long next(int channel) {
        return MessageId.of(channel, of(channel).upTo + 1);
    }

    /** Whether this reliable message is yet to be seen. */
    boolean isNew(long id, boolean ordered) throws Malformed {
        Receipt receipt = of(MessageId.channel(id));
        long number = MessageId.number(id);
        if (number == 0 || number > receipt.upTo + (ordered ? 1 : MAX_AHEAD)) {
            throw new Malformed("message " + MessageId.show(id) + " does not follow " + receipt.upTo);
        }
        return number > receipt.upTo && (receipt.ahead == null || !receipt.ahead.contains(number));
    }

    /** @param ahead whether it is acknowledged ahead of its commit */
    void add(long id, boolean ahead) {
        Receipt receipt = of(MessageId.channel(id));
        receipt.dirty = true;
        if (gated && !ahead) {
            receipt.waitsForNext = Math.min(receipt.waitsForNext, MessageId.number(id));
        }
        if (MessageId.number(id) > receipt.upTo + 1) {
            if (receipt.ahead == null) {
                receipt.ahead = new TreeSet<>();
            }
            receipt.ahead.add(MessageId.number(id));
            return;
        }
        receipt.upTo++;
        while (receipt.ahead != null && receipt.ahead.remove(receipt.upTo + 1)) {
            receipt.upTo++;
        }
        if (receipt.ahead != null && receipt.ahead.isEmpty()) {
            receipt.ahead = null;
        }
        if (receipt.delivered() >= MessageId.number(id)) {
            receipt.changed = ackOwed = true;
        }
    }

    /** Whether this unreliable message is later than all before it. */
    boolean addLossy(long id) {
        Receipt receipt = of(MessageId.channel(id));
        boolean later = MessageId.number(id) > receipt.lastLossy;
        receipt.lastLossy = Math.max(receipt.lastLossy, MessageId.number(id));
        return later;
    }

    void newLink() {
        receipts.forEach(receipt -> receipt.lastLossy = 0);
    }

    boolean isAckOwed() {
        return ackOwed;
    }

    void writeAcks(Link link, Channel control, FrameWriter out) {
        for (int i = 0; i < receipts.size(); i++) {
            Receipt receipt = receipts.get(i);
            if (receipt.changed) {
                if (!out.begin(link, control, 0)) {
                    return;
                }
                out.kind(FrameKind.ACK).id(MessageId.of(receipt.channel, receipt.delivered()));
                if (gated && receipt.saved < receipt.delivered()) {
                    out.number(receipt.saved);
                }
                out.end();
                receipt.changed = false;
            }
        }
        ackOwed = false;
    }

    Map<Integer, Long> received() {
        Map<Integer, Long> numbers = new TreeMap<>();
        receipts.stream().filter(r -> r.delivered() > 0).forEach(r -> numbers.put(r.channel, r.delivered()));
        return numbers;
    }

    Map<Integer, Long> saved() {
        Map<Integer, Long> numbers = received();
        if (gated) {
            numbers.replaceAll((channel, upTo) -> of(channel).saved);
        }
        return numbers;
    }

    void rewind(Map<Integer, Long> numbers) {
        for (Receipt receipt : receipts) {
            long last = numbers.getOrDefault(receipt.channel, 0L);
            receipt.upTo = Math.min(receipt.upTo, last);
            receipt.changed = false;
            if (receipt.ahead != null) {
                receipt.ahead.tailSet(last, false).clear();
            }
        }
    }

    /** Gives up on the numbers that are missing, since their sender has gone. */
    void closeGaps() {
        for (Receipt receipt : receipts) {
            if (receipt.ahead != null) {
                receipt.upTo = receipt.ahead.last();
                receipt.ahead = null;
                receipt.dirty = true;
            }
        }
    }

    void beginAfter(Map<Integer, Long> numbers) {
        numbers.forEach((channel, number) -> of(channel).upTo = number);
    }

    void gate() {
        gated = true;
    }

    /** Counts all that has arrived as saved. */
    void ungate() {
        if (gated) {
            capture();
            committed();
            gated = false;
        }
    }

    Map<Integer, SessionState.Received> save() {
        Map<Integer, SessionState.Received> saved = new TreeMap<>();
        receipts.forEach(receipt -> saved.put(receipt.channel, receipt.save()));
        return saved;
    }

    /** The channels that have changed since the last call. */
    Map<Integer, SessionState.Received> capture() {
        Map<Integer, SessionState.Received> changed = new TreeMap<>();
        for (Receipt receipt : receipts) {
            if (receipt.dirty) {
                changed.put(receipt.channel, receipt.save());
                receipt.dirty = false;
                receipt.captured = receipt.upTo;
                receipt.waitsForThis = Math.min(receipt.waitsForThis, receipt.waitsForNext);
                receipt.waitsForNext = NONE;
            }
        }
        return changed;
    }

    void committed() {
        for (Receipt receipt : receipts) {
            long told = receipt.delivered();
            receipt.waitsForThis = NONE;
            if (receipt.captured > receipt.saved || receipt.delivered() > told) {
                receipt.saved = receipt.captured;
                receipt.changed = ackOwed = true;
            }
        }
    }

    void restore(Map<Integer, SessionState.Received> saved) {
        saved.forEach((channel, received) -> {
            Receipt receipt = of(channel);
            receipt.upTo = receipt.captured = receipt.saved = received.upTo();
            receipt.ahead = received.ahead().isEmpty() ? null : new TreeSet<>(received.ahead());
        });
    }
}
