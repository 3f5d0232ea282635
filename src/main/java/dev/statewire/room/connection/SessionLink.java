package dev.statewire.room.connection;

import dev.statewire.replication.LastState;
import dev.statewire.room.connection.SavedSession.Rewind;
import dev.statewire.room.runtime.InputQueue;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Session;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is written to one link of a session, from its welcome to its bye. */
final class SessionLink {
    /** A client that ends so is not waited for: it gets what its link takes at once. */
    private static final Set<Code> UNHEARD = Set.of(Code.LEFT, Code.SLOW_READER, Code.MALFORMED);

    /** A resume tells nothing new, so its welcome waits no longer for a store that is stuck. Or the session would expire. */
    private static final long MAX_RESUME_WAIT_NS = 1_000_000_000;

    final Downlink downlink;
    private final Link link;
    private final Seat seat;
    private final Session session;
    private final SessionFactory factory;
    private final String secret;

    /** Null if the client has nothing to undo. */
    private final @Nullable Rewind rewind;

    /** Null unless another client began the session. */
    private final Handshake.@Nullable Inherited inherited;

    private Handshake.@Nullable WorldInfo world;
    private boolean greeted;
    private long greetByNs = Alarm.NEVER;
    private long pulseNs = Alarm.NEVER;

    SessionLink(
            Link link,
            Hello hello,
            Seat seat,
            Session session,
            SessionFactory factory,
            String secret,
            @Nullable Rewind rewind,
            Handshake.@Nullable Inherited inherited) {
        this.link = link;
        this.seat = seat;
        this.session = session;
        this.factory = factory;
        this.secret = secret;
        this.rewind = rewind;
        this.inherited = inherited;
        this.downlink = factory.downlink(seat, link, hello);
    }

    /** @param stored whether the store has had the session since the room began to run */
    void welcome(boolean stored, long nowNs) {
        world = downlink.info();
        greetByNs = stored && inherited == null ? nowNs + MAX_RESUME_WAIT_NS : Alarm.NEVER;
        factory.gate().await(() -> {
            if (link.equals(seat.connection().link())) {
                greet(link);
                seat.flushSoon();
            }
        });
    }

    private void greet(Link to) {
        if (!greeted) {
            greeted = true;
            factory.welcome(to, seat.id(), secret, session, rewind, inherited, world);
        }
    }

    /**
     * Writes what is due, and gives the next deadline. The world goes first, so that a message can name what is in it.
     *
     * @param paused whether the link is not being read, so that its client would take it for dead
     * @param ahead whether unreliable messages may go ahead of their commit
     */
    long write(FrameWriter out, @Nullable Renewal renewal, boolean paused, boolean ahead, long nowNs) {
        if (!greeted && nowNs < greetByNs) {
            return greetByNs;
        }
        greet(link);
        if (paused && nowNs >= pulseNs) {
            session.pong();
            pulseNs = Alarm.NEVER;
        }
        pulseNs = paused ? Math.min(pulseNs, nowNs + ClientConnection.PULSE_NS) : Alarm.NEVER;
        long nextNs = downlink.write(out, nowNs);
        if (renewal != null) {
            nextNs = Math.min(nextNs, renewal.write(link, factory.definition().control(), out, nowNs));
        }
        session.write(link, out, downlink.worldVersion(), ahead, nowNs);
        out.emit(link);
        link.flush();
        return Math.min(pulseNs, nextNs);
    }

    /** Ends the session. Only a client that was {@code welcomed} may still be sent what is queued. */
    void end(Reason why, boolean welcomed, InputQueue inputs, long nowNs) {
        if (welcomed && !UNHEARD.contains(why.code())) {
            sayLastWords(why, inputs);
            return;
        }
        Link leaving = factory.dropping(link);
        if (welcomed) {
            FrameWriter out = FrameWriter.ofThread();
            greet(leaving);
            session.writeAcks(leaving, out);
            if (why.code() != Code.LEFT) {
                session.write(leaving, out, downlink.worldVersion(), true, nowNs);
            }
            out.emit(leaving);
        }
        leaving.close(Handshake.Bye.frame(why));
        session.lose(why.toString());
    }

    /** They go when the handler has ended, which may yet answer a request. */
    private void sayLastWords(Reason why, InputQueue inputs) {
        session.beginEnd(why.toString());
        // A client can have itself replaced at will, and must not thereby look between two ticks.
        LastState last = factory.world().lastState(why.code() != Code.REPLACED);
        inputs.afterInput(() -> {
            Link closing = factory.closing(link);
            FrameWriter out = FrameWriter.ofThread();
            greet(closing);
            downlink.writeLast(last, closing, out);
            session.writeLast(closing, out);
            out.emit(closing);
            closing.close(Handshake.Bye.frame(why));
            session.lose(why.toString());
        });
    }
}
