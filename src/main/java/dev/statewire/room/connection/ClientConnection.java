package dev.statewire.room.connection;

import dev.statewire.room.runtime.Connection;
import dev.statewire.room.runtime.InputQueue;
import dev.statewire.room.runtime.OutputGate;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.internal.LinkEnd;
import org.jspecify.annotations.Nullable;

/** What both kinds of connection have: a link while there is one, which is read as fast as its rate and the store allow. */
abstract class ClientConnection implements Connection, Link.Listener {
    /** How often a client that is not being read is shown that its link lives. */
    static final long PULSE_NS = 500_000_000;

    private static final long PUT_OFF_NS = 2_000_000;

    final Seat seat;
    final RoomLoop loop;
    final InputQueue inputs;
    final OutputGate gate;
    final ConnectionEvents events;
    final Alarm alarm;

    /** Null while the client is away, and after the end. */
    @Nullable
    Link link;

    private final RateLimit rate;
    private long pausedUntilNs = Alarm.NEVER;

    /** Whether reading waits for a commit. */
    private boolean stalled;

    /** What waited for one before the payload that is being read. */
    private long backlogBefore;

    ClientConnection(Seat seat, ConnectionEvents events, RateLimit rate) {
        this.seat = seat;
        this.loop = events.loop();
        this.inputs = events.inputs();
        this.gate = events.gate();
        this.events = events;
        this.rate = rate;
        this.alarm = new Alarm(loop, seat::flushSoon);
        seat.connect(this);
    }

    /** Writes what is due, and gives the next deadline. */
    abstract long write(FrameWriter out, long nowNs);

    /** Ends the link, if there is one. */
    abstract void part(Reason why, boolean welcomed);

    @Override
    public final @Nullable Link link() {
        return link;
    }

    /** Begins to read and write the link. */
    void welcome() {
        if (link != null) {
            link.listen(this);
            applyPause();
            seat.flushSoon();
        }
    }

    final boolean isPaused() {
        return stalled || pausedUntilNs != Alarm.NEVER;
    }

    private void applyPause() {
        if (link != null) {
            link.setPaused(isPaused());
        }
    }

    /** Something here waits for the next commit. */
    final void needCommit(int bytes) {
        seat.touch();
        gate.request(bytes);
    }

    @Override
    public final void flush(FrameWriter out, long nowNs) {
        if (nowNs >= pausedUntilNs) {
            pausedUntilNs = Alarm.NEVER;
            applyPause();
        }
        long nextNs = write(out, nowNs);
        if (!seat.hasEnded()) {
            alarm.ringBy(Math.min(nextNs, pausedUntilNs));
        }
    }

    @Override
    public final void end(Reason why, boolean welcomed) {
        alarm.cancel();
        part(why, welcomed);
        link = null;
    }

    /** Has a payload come again in a moment. False if the link cannot do that. */
    final boolean putOff(int channel, byte[] payload, boolean text) {
        LinkEnd end = link == null ? null : LinkEnd.of(link).orElse(null);
        if (end != null) {
            end.putBack(channel, payload, text);
            pausedUntilNs = loop.nowNs() + PUT_OFF_NS;
            alarm.ringBy(pausedUntilNs);
            applyPause();
        }
        return end != null;
    }

    /** Comes before the room is given a payload, and {@link #spend} after. */
    final void beginRead() {
        backlogBefore = gate.backlogBytes();
    }

    /** Pays for what was read, and stops reading if that was too much for the client's rate or for the store. */
    final void spend(int messages, int bytes, long nowNs) {
        long nextReadNs = rate.spend(messages, bytes, seat.inputs().isFull(), nowNs);
        if (nextReadNs > nowNs && link != null) {
            pausedUntilNs = nextReadNs;
            alarm.ringBy(nextReadNs);
        }
        if (!stalled && gate.isFull() && gate.backlogBytes() > backlogBefore) {
            stalled = true;
            gate.await(() -> {
                stalled = false;
                applyPause();
            });
        }
        if (isPaused()) {
            applyPause();
        }
    }

    @Override
    public final void onMalformed(String problem) {
        if (link != null) {
            LinkEnd.of(link).ifPresent(LinkEnd::blamePeer);
        }
        events.onEnd(seat, Code.MALFORMED, problem);
    }
}
