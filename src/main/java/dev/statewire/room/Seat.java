package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionListener;
import dev.statewire.transport.Alarm;
import dev.statewire.transport.Link;
import java.security.MessageDigest;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The server's side of one member: its session, its link while it has one, and its deadlines. */
final class Seat<U, D> implements Link.Listener, SessionListener {
    final Member<U, D> member;
    final Session session;
    final String secret;

    /** Counts the room's joins. */
    final long number;

    final boolean guest;

    /** From the hello that made this session; null for a client with no key. */
    final @Nullable String key;

    final long generation;

    private final RoomHost<U, D> host;
    private final RateLimit rate;
    private final Alarm alarm;

    /** Null while the client is away. */
    private @Nullable Link link;

    private long expiresNs = Alarm.NEVER;
    private long pausedUntilNs = Alarm.NEVER;
    private boolean flushQueued;
    private boolean warned;
    private boolean ended;

    Seat(RoomHost<U, D> host, Applicant applicant, long number, String secret) {
        Limits limits = host.shared.limits();
        this.host = host;
        this.number = number;
        this.secret = secret;
        this.guest = applicant.guest();
        this.key = applicant.hello().key();
        this.generation = applicant.hello().generation();
        this.member = new Member<>(host, this, applicant.id(), applicant.name(), applicant.connectMessage());
        this.session = new Session(host.messages, host.shared.sessionLimits(), limits.messageBytes(), this);
        this.rate = new RateLimit(limits.messagesPerSecond(), host.loop.nowNs());
        this.alarm = new Alarm(host.loop, this::onFlushNeeded);
    }

    boolean isLinked() {
        return link != null;
    }

    boolean hasEnded() {
        return ended;
    }

    boolean hasSecret(String offered) {
        return MessageDigest.isEqual(offered.getBytes(UTF_8), secret.getBytes(UTF_8));
    }

    /** Makes this the session's link. Nothing is read or written before {@link #welcome}. */
    void attach(Link fresh, Map<Integer, Long> received) throws Malformed {
        session.link(received, received);
        if (link != null) {
            link.close();
        }
        link = fresh;
        expiresNs = Alarm.NEVER;
    }

    void welcome() {
        if (link != null) {
            byte[] frame = Handshake.frame(FrameKind.WELCOME, host.welcome(this));
            link.send(Channel.ORDERED, frame, frame.length, true);
            link.listen(this);
            link.setPaused(pausedUntilNs != Alarm.NEVER);
            onFlushNeeded();
        }
    }

    /** Writes what is due, acts on what has timed out, and sets the alarm for the rest. */
    void flush(FrameWriter out, long nowNs) {
        flushQueued = false;
        if (ended) {
            return;
        } else if (nowNs >= expiresNs) {
            host.remove(this, Code.EXPIRED.because("the client did not come back in time"));
            return;
        }
        if (nowNs >= pausedUntilNs) {
            pausedUntilNs = Alarm.NEVER;
            if (link != null) {
                link.setPaused(false);
            }
        }
        if (link != null) {
            session.write(link, out, nowNs);
            out.emit(link);
            link.flush();
        }
        alarm.ringBy(Math.min(session.advance(nowNs), Math.min(expiresNs, pausedUntilNs)));
    }

    /** @param welcomed whether the client has been let in, and so may be sent what is queued */
    void end(Reason why, boolean welcomed) {
        ended = true;
        alarm.cancel();
        if (link != null) {
            if (welcomed) {
                FrameWriter out = FrameWriter.ofThread();
                session.writeAcks(link, out);
                if (why.code() != Code.LEFT) {
                    session.write(link, out, host.loop.nowNs());
                }
                out.emit(link);
            }
            link.close(Handshake.Bye.frame(why));
            link = null;
        }
        session.lose(why.toString());
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        long nowNs = host.loop.nowNs();
        host.door.advance(nowNs);
        try {
            long nextReadNs = rate.spend(Math.max(1, session.receive(new FrameReader(payload), nowNs)), nowNs);
            if (nextReadNs > nowNs && link != null) {
                pausedUntilNs = nextReadNs;
                link.setPaused(true);
            }
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public void onMalformed(String problem) {
        host.log.warn("closed the connection of " + member.id() + ": " + problem);
        host.remove(this, Code.MALFORMED.because(problem));
    }

    @Override
    public void onWritable() {
        onFlushNeeded();
    }

    @Override
    public void onClosed(String reason) {
        link = null;
        session.unlink();
        expiresNs = host.loop.nowNs() + host.shared.limits().resumeWindow().toNanos();
        alarm.ringBy(expiresNs);
        host.enter(new Input.Presence<>(member, false));
    }

    @Override
    public void onMessage(MessageType type, Object message, long request, int bytes) {
        host.door.enter(new Input.Message<>(member, type, message, request));
    }

    @Override
    public void onUnreadable(String type, FrameReader frame, String problem) throws Malformed {
        throw new Malformed(problem);
    }

    @Override
    public void onFrame(FrameReader frame) throws Malformed {
        if (frame.kind() != FrameKind.BYE) {
            throw frame.malformed("a client does not send it here");
        }
        host.remove(this, Code.LEFT.because(""));
    }

    @Override
    public void onUndelivered(Outgoing message, Status status, String problem) {
        if (!host.handlers.undelivered.isEmpty()) {
            host.door.enterSoon(new Input.Failed<>(member, message, status, problem));
        } else if (!ended && !warned && host.handlers.drained.isEmpty() && !message.isReplaceable()) {
            warned = true;
            host.log.warn("a message to " + member.id() + " was not sent: " + problem + " (see Room.onUndelivered)");
        }
    }

    @Override
    public void onOverflow() {
        execute(() -> host.remove(this, Code.SLOW_READER.because("the client fell too far behind")));
    }

    @Override
    public void onDrain() {
        host.door.enterSoon(new Input.Drained<>(member));
    }

    @Override
    public void onFlushNeeded() {
        if (!flushQueued) {
            flushQueued = true;
            host.flushSoon(this);
        }
    }

    @Override
    public void execute(Runnable callback) {
        host.door.enterSoon(new Input.Callback<>(callback));
    }
}
