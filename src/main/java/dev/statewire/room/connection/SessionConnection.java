package dev.statewire.room.connection;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.MessageType;
import dev.statewire.room.connection.SavedSession.Keys;
import dev.statewire.room.connection.SavedSession.Rewind;
import dev.statewire.room.quota.RoomMemory;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionChange;
import dev.statewire.session.internal.SessionListener;
import dev.statewire.session.internal.SessionState;
import dev.statewire.transport.internal.Alarm;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A member with a session, which outlives its links for the resume window. */
public final class SessionConnection extends ClientConnection implements SessionListener {
    /** Past this much of inputs that went ahead, the interval is not waited for, since the client holds all that is unsaved. */
    private static final int MAX_UNSAVED_BYTES = 1 << 20;

    private final SessionFactory factory;
    private final EndedSessions ended;
    private final Session session;
    Keys keys;
    /** Whether they have changed since the last commit. */
    private boolean rekeyed;
    /** Whether the client that has these keys has shown that it was welcomed. */
    private boolean heard;

    private long expiresNs = Alarm.NEVER;
    private boolean warned;
    private long unsavedBytes;

    Rewinds rewinds = new Rewinds(List.of());

    /** Whether the store has had the session since the room began to run. */
    private boolean stored;

    /** Of the present link; null without one. */
    private @Nullable SessionLink current;

    /** Null unless the present link ends with its token. */
    private @Nullable Renewal renewal;

    SessionConnection(
            Seat seat,
            ConnectionEvents events,
            RateLimit rate,
            Keys keys,
            SessionFactory factory,
            EndedSessions ended) {
        super(seat, events, rate);
        this.keys = keys;
        this.factory = factory;
        this.ended = ended;
        this.session = factory.session(this, seat.tab().account());
    }

    /** All of it, for a checkpoint. */
    public SavedSession save(FrameTable table) {
        return new SavedSession(keys, session.save(table), rewinds.all());
    }

    /** What a commit begins it with. */
    public SavedSession opening() {
        return new SavedSession(keys, new SessionState(Map.of(), Map.of()), rewinds.all());
    }

    /** What has changed since the last call. Call {@link #committed} when that is stored. */
    public SessionChange capture(FrameTable table) {
        unsavedBytes = 0;
        return session.capture(table);
    }

    /** Null unless another client has taken the session over since the last call. */
    public @Nullable Keys takeChangedKeys() {
        boolean changed = rekeyed;
        rekeyed = false;
        return changed ? keys : null;
    }

    public void committed() {
        stored = true;
        session.committed();
    }

    void restore(SavedSession saved, FrameTable table) {
        session.restore(saved.state(), table);
        rewinds = new Rewinds(saved.rewinds());
    }

    /** See {@link Rewind}. */
    public void crashed(long tick, Map<Integer, Long> numbers, boolean quiet) {
        seat.inputs().restored();
        rewinds.add(new Rewind(factory.epoch(), tick, numbers, quiet));
    }

    /** Sends the present client away, once that is stored, and keeps the session for the one with these keys. */
    void changeHands(Keys next) {
        Reason why = Code.REPLACED.because("another client has taken this member over");
        ended.add(keys.secret(), why, gate);
        if (link != null) {
            factory.dropping(link).close(Handshake.Bye.frame(why));
        }
        link = null;
        keys = next;
        rekeyed = true;
        heard = false;
        rewinds.clear();
        session.changeHands();
        needCommit(0);
    }

    /** Whether a hello that does not resume must be one which its client has given up. */
    boolean isInUse() {
        return heard && link != null;
    }

    /**
     * Makes this the session's link. Nothing is read or written before {@link #welcome}.
     *
     * @param inherits whether the client has to be told where the session has got to
     */
    void attach(JoinRequest request, Map<Integer, Long> received, boolean inherits) throws Malformed {
        Hello hello = requireNonNull(request.hello());
        Rewind rewind =
                Optional.ofNullable(hello.resume()).flatMap(rewinds::owedTo).orElse(null);
        Map<Integer, Long> counted = rewind == null ? received : rewind.limit(received);
        session.link(counted, counted);
        if (link != null) {
            link.close();
        }
        link = request.link();
        renewal = request.token() == null
                ? null
                : new Renewal(loop, request.token(), hello.can(Handshake.RENEW), seat::flushSoon);
        current = new SessionLink(
                link,
                hello,
                seat,
                session,
                factory,
                keys.secret(),
                rewind,
                inherits ? new Handshake.Inherited(received, seat.inputs().lastNumber()) : null);
        expiresNs = Alarm.NEVER;
    }

    @Override
    void welcome() {
        if (link != null) {
            requireNonNull(current).welcome(stored, loop.nowNs());
        }
        super.welcome();
    }

    @Override
    public void send(Outgoing message) {
        session.send(message);
    }

    @Override
    public Session session() {
        return session;
    }

    @Override
    long write(FrameWriter out, long nowNs) {
        long nextNs = expiresNs;
        Reason lapse = renewal == null ? null : renewal.verdict(nowNs).orElse(null);
        if (nowNs >= expiresNs) {
            events.onEnd(seat, Code.EXPIRED, "the client did not come back in time");
        } else if (lapse != null) {
            endLink(lapse);
        } else if (link != null) {
            boolean ahead = events.ahead().allowsMessages();
            nextNs = requireNonNull(current).write(out, renewal, isPaused(), ahead, nowNs);
            if (!ahead && session.holdsUnreliable()) {
                needCommit(0);
            }
        }
        return Math.min(session.advance(nowNs), nextNs);
    }

    private void endLink(Reason why) {
        if (why.code().next() == Reason.Next.RESUME) {
            requireNonNull(link).close(Handshake.Bye.frame(why));
            onClosed(why.message());
        } else {
            events.onEnd(seat, why.code(), why.message());
        }
    }

    @Override
    void part(Reason why, boolean welcomed) {
        if (!loop.hasMoved()) {
            ended.add(keys.secret(), why, gate);
            session.ungate();
            if (current != null) {
                current.end(why, welcomed, inputs, loop.nowNs());
                return;
            }
        } else if (link != null) {
            link.close(Handshake.Bye.frame(why));
        }
        session.lose(why.toString());
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        RoomMemory memory = factory.ledger().memory();
        if (memory.beginDecoding(payload.length)) {
            try {
                read(payload);
            } finally {
                memory.endDecoding(payload.length);
            }
        } else if (!putOff(channel, payload, text)) {
            read(payload);
        }
    }

    private void read(byte[] payload) {
        long nowNs = loop.nowNs();
        if (!events.onReceived(payload.length, nowNs)) {
            return;
        }
        heard = true;
        rewinds.clear(); // A client sends nothing before it has its welcome.
        unsavedBytes += payload.length;
        seat.touch();
        beginRead();
        try {
            spend(Math.max(1, session.receive(new FrameReader(payload), nowNs)), payload.length, nowNs);
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public boolean goesAhead(Object message) {
        return gate.holds() && unsavedBytes <= MAX_UNSAVED_BYTES && events.goesAhead(message);
    }

    @Override
    public void onCommitNeeded(int bytes) {
        needCommit(bytes);
    }

    @Override
    public void onWritable() {
        seat.flushSoon();
    }

    @Override
    public void onFlushNeeded() {
        seat.flushSoon();
    }

    @Override
    public void onClosed(String reason) {
        if (!loop.serves()) {
            return;
        }
        link = null;
        current = null;
        renewal = null;
        session.unlink();
        expiresNs = loop.nowNs() + factory.resumeWindowNs();
        alarm.ringBy(expiresNs);
        if (seat.isConnected()) {
            inputs.addNow(new Input.Presence(seat, false));
        }
    }

    @Override
    public void onMessage(MessageType type, Object message, long request, int bytes) {
        events.onMessage(new Input.Message(seat, type, message, request));
    }

    @Override
    public void onUnreadable(String type, FrameReader frame, String problem) throws Malformed {
        throw new Malformed(problem);
    }

    @Override
    public void onFrame(FrameReader frame) throws Malformed {
        if (frame.kind() == FrameKind.BYE) {
            events.onEnd(seat, Code.LEFT, "");
        } else if (frame.kind() == FrameKind.RENEW) {
            if (renewal != null) {
                renewal.read(frame);
            }
        } else if (current == null || !current.downlink.read(frame)) {
            throw frame.malformed("a client does not send it here");
        }
    }

    @Override
    public long versionOfAllEntities() {
        return factory.world().versionOfAllEntities();
    }

    @Override
    public void onUndelivered(Outgoing message, Status status, String problem) {
        warned |= events.onUndelivered(seat, message, status, problem, !warned);
    }

    @Override
    public void onDropped(Drop reason) {
        events.onDropped(reason);
    }

    @Override
    public void onOverflow() {
        execute(() -> events.onEnd(seat, Code.SLOW_READER, "the client fell too far behind"));
    }

    @Override
    public void onDrain() {
        inputs.addLater(new Input.Drained(seat));
    }

    @Override
    public void execute(Runnable callback) {
        inputs.execute(callback);
    }
}
