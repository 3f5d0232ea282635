package dev.statewire.room.connection;

import dev.statewire.room.runtime.Connection;
import dev.statewire.room.runtime.InputQueue;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import org.jspecify.annotations.Nullable;

/** What both kinds of connection have: a link while there is one, and a rate at which it is read. */
abstract class ClientConnection implements Connection, Link.Listener {
    final Seat seat;
    final RoomLoop loop;
    final InputQueue inputs;
    final ConnectionEvents events;
    final Alarm alarm;

    /** Null while the client is away, and after the end. */
    @Nullable
    Link link;

    private final RateLimit rate;
    private long pausedUntilNs = Alarm.NEVER;

    ClientConnection(Seat seat, ConnectionEvents events, RateLimit rate) {
        this.seat = seat;
        this.loop = events.loop();
        this.inputs = events.inputs();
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
            link.setPaused(pausedUntilNs != Alarm.NEVER);
            seat.flushSoon();
        }
    }

    @Override
    public final void flush(FrameWriter out, long nowNs) {
        if (nowNs >= pausedUntilNs) {
            pausedUntilNs = Alarm.NEVER;
            if (link != null) {
                link.setPaused(false);
            }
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

    /** Pays for what was read, and stops reading if that was too much. */
    final void spend(int messages, int bytes, long nowNs) {
        long nextReadNs = rate.spend(messages, bytes, seat.inputs().isFull(), nowNs);
        if (nextReadNs > nowNs && link != null) {
            pausedUntilNs = nextReadNs;
            link.setPaused(true);
            alarm.ringBy(nextReadNs);
        }
    }

    @Override
    public final void onMalformed(String problem) {
        events.onEnd(seat, Code.MALFORMED, problem);
    }
}
