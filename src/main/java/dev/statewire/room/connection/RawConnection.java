package dev.statewire.room.connection;

import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.MessageType;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.OutputGate;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.MessageId;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.RawClose;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.Alarm;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A member of a raw room. Bytes go to and from its link as they are, and it leaves when that dies. */
public final class RawConnection extends ClientConnection {
    /** In place of a reason that the store never got. */
    private static final Reason UNSAVED = Code.UNAVAILABLE.because("the room has stopped here");

    private final MessageType type;
    private final ByteBudget budget;

    /** The messages that wait for the next commit, for the one under way, and for room in the link. */
    private final List<Outgoing> forNext = new ArrayList<>(0);

    private final List<Outgoing> forThis = new ArrayList<>(0);
    private final List<Outgoing> committed = new ArrayList<>(0);
    private long heldBytes;

    /** Whether a send has found too much waiting, so that the room is to hear when that has left. */
    private boolean refused;

    private boolean hasSpoken;

    /** @param type the endpoint's only one */
    RawConnection(
            Seat seat,
            ConnectionEvents events,
            RateLimit rate,
            MessageType type,
            ByteBudget budget,
            @Nullable Link link) {
        super(seat, events, rate);
        this.type = type;
        this.budget = budget;
        this.link = link;
    }

    @Override
    public void send(Outgoing message) {
        message.addReceiver();
        seat.flushSoon();
        if (link == null
                || !gate.holds()
                || (!message.isReliable() && events.ahead().allowsMessages())) {
            settle(message, message.sendRaw(link, inputs));
        } else if (!link.isWritable(message.channel()) || !fits(message)) {
            refused = heldBytes > 0;
            settle(message, SendResult.FULL);
        } else {
            needCommit(message.isHeld() ? 0 : message.cost());
            message.hold(budget);
            heldBytes += message.cost();
            forNext.add(message);
        }
    }

    private boolean fits(Outgoing message) {
        long bytes = heldBytes + message.cost();
        return heldBytes == 0 || (bytes <= events.definition().limits().sessionBufferBytes() && budget.allows(bytes));
    }

    private void settle(Outgoing message, SendResult result) {
        if (result == SendResult.ACCEPTED) {
            events.onSent(message.bodyBytes());
        } else {
            events.onDropped(message.refused(result, inputs));
        }
    }

    /** As a commit captures the room. */
    public OutputGate.Waiter capture() {
        forThis.addAll(forNext);
        forNext.clear();
        return () -> {
            committed.addAll(forThis);
            forThis.clear();
            seat.flushSoon();
        };
    }

    @Override
    long write(FrameWriter out, long nowNs) {
        if (link != null) {
            writeCommitted(link, false);
            link.flush();
        }
        if (refused && heldBytes == 0) {
            refused = false;
            inputs.addLater(new Input.Drained(seat));
        }
        return Alarm.NEVER;
    }

    /** @param last whether to give up those that the link has no room for */
    private void writeCommitted(@Nullable Link to, boolean last) {
        if (committed.isEmpty()) {
            return;
        }
        Set<Channel> full = new HashSet<>(0);
        committed.removeIf(message -> {
            SendResult result = full.contains(message.channel()) ? SendResult.FULL : message.sendRaw(to, inputs);
            if (result == SendResult.FULL) {
                full.add(message.channel());
                if (!last) {
                    return false;
                }
            }
            message.release(budget);
            heldBytes -= message.cost();
            settle(message, result);
            return true;
        });
    }

    @Override
    void part(Reason why, boolean welcomed) {
        Link leaving = link;
        if (leaving != null && gate.holds()) {
            leaving.setPaused(true);
        }
        gate.await(new OutputGate.Waiter() {
            @Override
            public void release() {
                finish(leaving, why);
            }

            @Override
            public void abandon() {
                finish(null, UNSAVED);
            }

            private void finish(@Nullable Link to, Reason told) {
                capture().release();
                writeCommitted(to, true);
                if (leaving != null) {
                    RawClose.explain(leaving, told);
                    leaving.close(why.equals(RawRefusal.NO_SESSIONS) ? Handshake.Bye.frame(why) : new byte[0]);
                }
            }
        });
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        long nowNs = loop.nowNs();
        int maxBytes = events.definition().limits().maxMessageBytes();
        boolean isFirst = !hasSpoken;
        hasSpoken = true;
        if (isFirst && RawRefusal.isHello(payload)) {
            events.onEnd(seat, RawRefusal.NO_SESSIONS.code(), RawRefusal.NO_SESSIONS.message());
        } else if (payload.length > maxBytes) {
            String problem = "a message of " + payload.length + " bytes is over the limit of " + maxBytes;
            if (link != null) {
                RawClose.explainTooBig(link, problem);
            }
            onMalformed(problem);
        } else if (!seat.hasEnded() && events.onReceived(payload.length, nowNs)) {
            beginRead();
            events.onMessage(new Input.Message(seat, type, new Bytes(channel, payload), MessageId.NONE));
            spend(1, payload.length, nowNs);
        }
    }

    @Override
    public void onWritable() {
        if (!seat.hasEnded()) {
            seat.flushSoon();
            inputs.addNow(new Input.Drained(seat));
        }
    }

    @Override
    public void onClosed(String reason) {
        if (loop.serves()) {
            events.onEnd(seat, Code.LINK_LOST, reason);
        }
    }
}
