package dev.statewire.room.connection;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.MessageType;
import dev.statewire.replication.LastState;
import dev.statewire.room.connection.SavedSession.Keys;
import dev.statewire.room.connection.SavedSession.Rewind;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.RoomObserver;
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
import dev.statewire.session.internal.SessionListener;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A member with a session, which outlives its links for the resume window. */
public final class SessionConnection extends ClientConnection implements SessionListener {
    /** A client that ends so is not waited for: it gets what its link takes at once. */
    private static final Set<Code> UNHEARD = Set.of(Code.LEFT, Code.SLOW_READER, Code.MALFORMED);

    final Keys keys;
    private final SessionFactory factory;
    private final RoomObserver observer;
    private final EndedSessions ended;
    private final Session session;
    private long expiresNs = Alarm.NEVER;
    private boolean warned;
    private long unsavedBytes;

    /** Oldest first; empty once the client is known to be in the room's epoch. */
    private List<Rewind> rewinds = List.of();

    /** For the next welcome; null if its client has missed no rollback. */
    private @Nullable Rewind rewind;

    /** Of the present link; null without one. */
    private @Nullable Downlink downlink;

    SessionConnection(
            Seat seat,
            ConnectionEvents events,
            RateLimit rate,
            Keys keys,
            SessionFactory factory,
            RoomObserver observer,
            EndedSessions ended) {
        super(seat, events, rate);
        this.keys = keys;
        this.factory = factory;
        this.observer = observer;
        this.ended = ended;
        this.session = factory.session(this);
    }

    public SavedSession save(FrameTable table) {
        unsavedBytes = 0;
        return new SavedSession(keys, session.save(table), rewinds);
    }

    void restore(SavedSession saved, FrameTable table) {
        session.restore(saved.state(), table);
        rewinds = saved.rewinds();
    }

    /** Notes that the room went back to this tick, and that messages after these numbers no longer count. */
    public void wentBack(long tick, Map<Integer, Long> numbers) {
        seat.inputs().restored();
        rewinds = Stream.concat(rewinds.stream(), Stream.of(new Rewind(factory.epoch(), tick, numbers)))
                .toList();
    }

    /** What a client that last saw this epoch must undo. */
    Optional<Rewind> rewindFrom(long epoch) {
        return rewinds.stream().filter(later -> epoch < later.epoch()).findFirst();
    }

    /** Makes this the session's link. Nothing is read or written before {@link #welcome}. */
    void attach(Link fresh, Hello hello, Map<Integer, Long> received) throws Malformed {
        rewind = hello.resume() == null
                ? null
                : rewindFrom(hello.resume().epoch()).orElse(null);
        Map<Integer, Long> counted = rewind == null ? received : rewind.limit(received);
        session.link(counted, counted);
        if (link != null) {
            link.close();
        }
        link = fresh;
        downlink = factory.downlink(seat, fresh, hello);
        expiresNs = Alarm.NEVER;
    }

    @Override
    void welcome() {
        if (link != null) {
            factory.welcome(
                    link,
                    seat.id(),
                    keys.secret(),
                    session,
                    rewind,
                    requireNonNull(downlink).info());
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
        if (nowNs >= expiresNs) {
            events.onEnd(seat, Code.EXPIRED, "the client did not come back in time");
        } else if (link != null) {
            nextNs = writeTo(link, out, nowNs);
            out.emit(link);
            link.flush();
        }
        return Math.min(session.advance(nowNs), nextNs);
    }

    /** The world goes first, so that a message can name what is in it. */
    private long writeTo(Link to, FrameWriter out, long nowNs) {
        Downlink world = requireNonNull(downlink);
        long nextNs = world.write(out, nowNs);
        session.write(to, out, world.worldVersion(), nowNs);
        return nextNs;
    }

    @Override
    void part(Reason why, boolean welcomed) {
        ended.add(keys.secret(), why);
        Downlink world = downlink;
        if (link != null && world != null && welcomed && !UNHEARD.contains(why.code())) {
            sayLastWords(link, world, why);
            return;
        } else if (link != null) {
            if (welcomed) {
                FrameWriter out = FrameWriter.ofThread();
                session.writeAcks(link, out);
                if (why.code() != Code.LEFT) {
                    writeTo(link, out, loop.nowNs());
                }
                out.emit(link);
            }
            link.close(Handshake.Bye.frame(why));
        }
        if (why.code() == Code.LEFT && session.hasUnsaved()) {
            observer.onSenderLeft();
        }
        session.lose(why.toString());
    }

    /** They go when the handler has ended, which may yet answer a request. */
    private void sayLastWords(Link leaving, Downlink world, Reason why) {
        session.beginEnd(why.toString());
        // A client can have itself replaced at will, and must not thereby look between two ticks.
        LastState last = factory.world().lastState(why.code() != Code.REPLACED);
        inputs.afterInput(() -> {
            Link closing = factory.closing(leaving);
            FrameWriter out = FrameWriter.ofThread();
            world.writeLast(last, closing, out);
            session.writeLast(closing, out);
            out.emit(closing);
            closing.close(Handshake.Bye.frame(why));
            session.lose(why.toString());
        });
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        long nowNs = loop.nowNs();
        if (!events.onReceived(payload.length, nowNs)) {
            return;
        }
        rewinds = List.of(); // A client sends nothing before it has its welcome.
        try {
            spend(Math.max(1, session.receive(new FrameReader(payload), nowNs)), payload.length, nowNs);
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        }
        if (session.hasUnsaved()) {
            unsavedBytes += payload.length;
            observer.onReceived(unsavedBytes);
        }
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
        downlink = null;
        session.unlink();
        expiresNs = loop.nowNs() + factory.resumeWindowNs();
        alarm.ringBy(expiresNs);
        if (seat.isConnected()) {
            inputs.addNow(new Input.Presence(seat, false));
        }
    }

    @Override
    public void onMessage(MessageType type, Object message, long request, int bytes) {
        inputs.add(new Input.Message(seat, type, message, request));
    }

    @Override
    public void onUnreadable(String type, FrameReader frame, String problem) throws Malformed {
        throw new Malformed(problem);
    }

    @Override
    public void onFrame(FrameReader frame) throws Malformed {
        if (frame.kind() == FrameKind.BYE) {
            events.onEnd(seat, Code.LEFT, "");
        } else if (downlink == null || !downlink.read(frame)) {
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
