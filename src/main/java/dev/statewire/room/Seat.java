package dev.statewire.room;

import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import org.jspecify.annotations.Nullable;

/** The server's side of one member: its link while it has one, its rate, and its place in the next flush. */
abstract class Seat<U, D> implements Link.Listener {
    /** What is read in one tick from a member with too many inputs waiting. A whole resume window's fit in it. */
    private static final int MAX_BACKLOG_BYTES = 256 * 1024;

    final RoomHost<U, D> host;
    final Member<U, D> member;

    /** Counts the room's joins. */
    final long number;

    final Alarm alarm;

    /** Null while the client is away, and after the end. */
    @Nullable
    Link link;

    private final RateLimit rate;
    private long pausedUntilNs = Alarm.NEVER;
    private int backlogBytes;
    private boolean flushQueued;
    private boolean ended;

    Seat(RoomHost<U, D> host, Profile profile, long number) {
        this.host = host;
        this.number = number;
        this.member = new Member<>(host, this, profile);
        this.rate = new RateLimit(host.shared.limits().messagesPerSecond(), host.loop.nowNs());
        this.alarm = new Alarm(host.loop, this::onFlushNeeded);
    }

    /** Makes this seat one of the message's receivers. */
    abstract void send(Outgoing message);

    /** Null on a raw endpoint, which has no requests. */
    abstract @Nullable Session session();

    /** Tells the client that it is in. */
    abstract void greet(Link fresh);

    /** Writes what is due, and gives the next deadline. */
    abstract long write(FrameWriter out, long nowNs);

    /** @param welcomed whether the client has been let in, and so may be sent what is queued */
    abstract void part(Reason why, boolean welcomed);

    final boolean hasEnded() {
        return ended;
    }

    /** Begins to read and write the link. */
    final void welcome() {
        if (link != null) {
            greet(link);
            link.listen(this);
            link.setPaused(pausedUntilNs != Alarm.NEVER);
            onFlushNeeded();
        }
    }

    final void flush(FrameWriter out, long nowNs) {
        flushQueued = false;
        if (ended) {
            return;
        }
        if (nowNs >= pausedUntilNs) {
            pausedUntilNs = Alarm.NEVER;
            if (link != null) {
                link.setPaused(false);
            }
        }
        long nextNs = write(out, nowNs);
        if (!ended) {
            alarm.ringBy(Math.min(nextNs, pausedUntilNs));
        }
    }

    final void end(Reason why, boolean welcomed) {
        ended = true;
        alarm.cancel();
        part(why, welcomed);
        link = null;
    }

    /** Pays for what was read, and stops reading if that was too much. */
    final void spend(int messages, int bytes, long nowNs) {
        long nextReadNs = rate.spend(messages, nowNs);
        backlogBytes = member.inputs.isFull() ? backlogBytes + bytes : 0;
        if (backlogBytes > MAX_BACKLOG_BYTES) {
            backlogBytes = 0;
            nextReadNs = Math.max(nextReadNs, host.timers.nextTickAtNs() + 1);
        }
        if (nextReadNs > nowNs && link != null) {
            pausedUntilNs = nextReadNs;
            link.setPaused(true);
            alarm.ringBy(nextReadNs);
        }
    }

    @Override
    public final void onMalformed(String problem) {
        host.log.warn("closed the connection of " + member.id() + ": " + problem);
        host.seats.remove(this, Code.MALFORMED.because(problem));
    }

    public final void onFlushNeeded() {
        if (!flushQueued) {
            flushQueued = true;
            host.flusher.soon(this);
        }
    }
}
