package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.Drop;
import dev.statewire.session.Status;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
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

    private final Lane[] lanes;
    private final Owner owner;
    private final ByteBudget budget;
    private final long limitBytes;
    private long heldBytes;
    private boolean closing;

    Outbox(List<Channel> channels, Owner owner, long limitBytes, ByteBudget budget) {
        this.lanes = channels.stream()
                .sorted(Comparator.comparingInt(Channel::priority).reversed().thenComparingInt(Channel::id))
                .map(Lane::new)
                .toArray(Lane[]::new);
        this.owner = owner;
        this.limitBytes = limitBytes;
        this.budget = budget;
    }

    long heldBytes() {
        return heldBytes;
    }

    /** An empty buffer takes a message of any legal size, so that a small limit cannot bar one for ever. */
    boolean fits(int bytes, int timesTheLimit) {
        return (heldBytes == 0 || heldBytes + bytes <= timesTheLimit * limitBytes)
                && (budget.allows(heldBytes + bytes) || heldBytes + bytes <= RESERVE_BYTES);
    }

    /** Whether the buffer is at most half as full as it may be. */
    boolean isDrained() {
        return heldBytes <= limitBytes / 2 && budget.allows(2 * heldBytes);
    }

    /** Drops what this message replaces, if its channel keeps the latest and is behind. */
    void supersede(Outgoing message) {
        if (message.isReplaceable()) {
            Lane lane = lane(message.channel.id());
            if (lane.stalled || !fits(message.cost(), 1)) {
                withdraw(
                        lane,
                        older -> Arrays.equals(older.name, message.name),
                        new Failure(Drop.SUPERSEDED, "a later message replaced it"));
            }
        }
    }

    void add(Outgoing message) {
        lane(message.channel.id()).add(message);
        message.hold(budget);
        heldBytes += message.cost();
    }

    /** Ends the matching messages that have not been written as not sent. */
    void withdraw(Predicate<Outgoing> which, Failure why) {
        for (Lane lane : lanes) {
            withdraw(lane, which, why);
        }
    }

    private void withdraw(Lane lane, Predicate<Outgoing> which, Failure why) {
        for (Outgoing message : lane.withdraw(which)) {
            letGo(message);
            owner.failed(message, Status.NOT_SENT, why);
        }
    }

    boolean hasUnwritten() {
        for (Lane lane : lanes) {
            if (lane.written < lane.last()) {
                return true;
            }
        }
        return false;
    }

    boolean awaitsOtherChannels() {
        return Arrays.stream(lanes)
                .anyMatch(lane -> lane.channel.id() != Channel.ORDERED.id()
                        && lane.channel.isReliable()
                        && lane.confirmed < lane.last());
    }

    /** Writes as much as the link takes, in order of priority. */
    void write(Link link, FrameWriter out, long worldVersion) {
        for (Lane lane : lanes) {
            while (lane.written < lane.last() && !holdsBack(lane)) {
                Outgoing message = lane.get(lane.written + 1);
                if (message.afterVersion > worldVersion
                        || !out.begin(link, lane.channel, message.name.length + message.body.length)) {
                    break;
                }
                long id = MessageId.of(lane.channel.id(), ++lane.written);
                out.message(message, id);
                if (lane.written > lane.everWritten) {
                    firstWritten(lane, message, id);
                }
            }
            lane.stalled = lane.written < lane.last();
        }
    }

    /** Writes all that the other side is not known to have, for a link that keeps every channel in one order. */
    void writeLast(Link link, FrameWriter out) {
        closing = true;
        for (Lane lane : lanes) {
            if (lane.channel.isReliable() && lane.channel.id() != Channel.ORDERED.id()) {
                lane.written = lane.confirmed; // The bye could overtake these where they are now.
            }
        }
        write(link, out, Long.MAX_VALUE);
    }

    // What is written can no longer be replaced, so such a channel waits for acknowledgements while there is room.
    private boolean holdsBack(Lane lane) {
        return !closing
                && lane.channel.overflow() == Channel.Overflow.KEEP_LATEST
                && lane.written >= lane.fixed
                && lane.written > lane.confirmed
                && lane.channel.isReliable()
                && !isDrained();
    }

    private void firstWritten(Lane lane, Outgoing message, long id) {
        lane.everWritten = lane.written;
        lane.fixed = Math.max(lane.fixed, lane.written);
        message.written(owner);
        if (message.call != null) {
            owner.numbered(message, id);
        }
        if (!lane.channel.isReliable()) {
            letGo(lane.releaseFirst());
        }
    }

    void acknowledge(int channel, long delivered, long saved) throws Malformed {
        Lane lane = find(channel);
        if (lane == null || !lane.channel.isReliable() || delivered > lane.everWritten || saved > delivered) {
            throw new Malformed("message " + MessageId.show(MessageId.of(channel, delivered)) + " was never sent");
        }
        while (lane.confirmed < delivered) {
            lane.get(++lane.confirmed).confirmed(owner);
        }
        while (lane.released < saved) {
            letGo(lane.releaseFirst());
        }
        lane.written = Math.max(lane.written, delivered);
    }

    /** Whether everything above these numbers is still here. */
    boolean canResumeFrom(Map<Integer, Long> received) {
        return Arrays.stream(lanes)
                .filter(lane -> lane.channel.isReliable())
                .allMatch(lane -> received.getOrDefault(lane.channel.id(), 0L) >= lane.released);
    }

    /** Begins a new link just after what the other side has. */
    void resumeFrom(Map<Integer, Long> received, Map<Integer, Long> saved) throws Malformed {
        for (Lane lane : lanes) {
            if (lane.channel.isReliable()) {
                int id = lane.channel.id();
                acknowledge(id, received.getOrDefault(id, 0L), saved.getOrDefault(id, 0L));
                lane.written = received.getOrDefault(id, 0L);
            }
            lane.stalled = false;
        }
    }

    void linkLost() {
        withdraw(message -> !message.channel.isReliable(), Failure.NO_LINK);
        for (Lane lane : lanes) {
            lane.stalled = true;
        }
    }

    /** Unhooks the replies to requests that a rewind has undone. */
    void disownReplies(Map<Integer, Long> rewind) {
        Lane lane = lane(Channel.ORDERED.id());
        for (long number = lane.released + 1; number <= lane.last(); number++) {
            Outgoing message = lane.get(number);
            if (MessageId.number(message.request) > rewind.getOrDefault(MessageId.channel(message.request), 0L)) {
                message.request = MessageId.NONE;
            }
        }
    }

    /** Ends every message that is not delivered. */
    void lose(Failure why) {
        for (Lane lane : lanes) {
            while (lane.released < lane.last()) {
                Outgoing message = lane.releaseFirst();
                letGo(message);
                if (lane.released > lane.confirmed) {
                    owner.failed(message, lane.released > lane.everWritten ? Status.NOT_SENT : Status.UNKNOWN, why);
                }
            }
        }
    }

    /** What the reliable lanes hold. From now on none of it can be taken back. */
    Map<Integer, SessionState.Sent> save(FrameTable table) {
        Map<Integer, SessionState.Sent> saved = new TreeMap<>();
        for (Lane lane : lanes) {
            if (lane.channel.isReliable() && lane.last() > 0) {
                lane.fixed = lane.last();
                int[] places = new int[(int) (lane.last() - lane.released)];
                Arrays.setAll(places, i -> table.placeOf(lane.get(lane.released + 1 + i)));
                saved.put(lane.channel.id(), new SessionState.Sent(lane.released, places));
            }
        }
        return saved;
    }

    void restore(Map<Integer, SessionState.Sent> saved, FrameTable table, long worldVersion) {
        for (Lane lane : lanes) {
            SessionState.Sent sent = saved.get(lane.channel.id());
            if (sent != null) {
                lane.released = lane.confirmed = lane.written = sent.released();
                for (int place : sent.frames()) {
                    Outgoing message = table.messageAt(place, lane.channel);
                    message.afterVersion = message.namesEntities ? worldVersion : 0;
                    message.addReceiver();
                    add(message);
                }
                // Any of them may have gone out between the checkpoint and the crash.
                lane.everWritten = lane.fixed = lane.last();
            }
        }
    }

    private void letGo(Outgoing message) {
        message.release(budget);
        heldBytes -= message.cost();
    }

    private Lane lane(int channel) {
        return Objects.requireNonNull(find(channel));
    }

    private @Nullable Lane find(int channel) {
        for (Lane lane : lanes) {
            if (lane.channel.id() == channel) {
                return lane;
            }
        }
        return null;
    }
}
