package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.MessageType;
import dev.statewire.replication.LastState;
import dev.statewire.room.SavedRoom.Rewind;
import dev.statewire.room.SavedRoom.SavedSession;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionListener;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.internal.ClosingLink;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A member with a session, which outlives its links for the resume window. */
final class SessionSeat<U, D> extends Seat<U, D> implements SessionListener {

    /**
     * What proves that a later hello is from this session's client.
     *
     * @param key from the hello that made the session, with its generation; null for a client with no key
     */
    record Keys(String secret, @Nullable String key, long generation) {}

    /** A client that ends so is not waited for: it gets what its link takes at once. */
    private static final Set<Code> UNHEARD = Set.of(Code.LEFT, Code.SLOW_READER, Code.MALFORMED);

    final Session session;
    final Keys keys;
    private long expiresNs = Alarm.NEVER;
    private boolean warned;
    private int unsavedBytes;

    /** Oldest first; empty once the client is known to be in the room's epoch. */
    private List<Rewind> rewinds = List.of();

    /** For the next welcome; null if its client has missed no setback. */
    private @Nullable Rewind rewind;

    /** Of the present link; null without one. */
    private @Nullable Downlink downlink;

    SessionSeat(RoomHost<U, D> host, Profile profile, long number, Keys keys) {
        super(host, profile, number);
        this.keys = keys;
        this.session = new Session(
                host.messages, host.shared.sessionLimits(), host.shared.limits().maxMessageBytes(), this);
        if (host.saver.isEnabled()) {
            session.saveByCheckpoint();
        }
    }

    SavedSession save(FrameTable table) {
        unsavedBytes = 0;
        return new SavedSession(keys, session.save(table), rewinds);
    }

    void restore(SavedSession saved, FrameTable table) {
        session.restore(saved.state(), table);
        rewinds = saved.rewinds();
    }

    /** Notes that messages after these numbers no longer count. */
    void wentBack(long tick, Map<Integer, Long> numbers) {
        member.inputs.restored();
        rewinds = Stream.concat(rewinds.stream(), Stream.of(new Rewind(host.tenure.epoch(), tick, numbers)))
                .toList();
    }

    /** What a client that last saw this epoch must undo. */
    Optional<Rewind> rewindFrom(long epoch) {
        return rewinds.stream().filter(later -> epoch < later.epoch()).findFirst();
    }

    boolean hasSecret(String offered) {
        return MessageDigest.isEqual(offered.getBytes(UTF_8), keys.secret().getBytes(UTF_8));
    }

    /** Makes this the session's link. Nothing is read or written before {@link #welcome}. */
    void attach(Link fresh, Handshake.Hello hello, Map<Integer, Long> received) throws Malformed {
        rewind = hello.resume() == null
                ? null
                : rewindFrom(hello.resume().epoch()).orElse(null);
        Map<Integer, Long> counted = rewind == null ? received : rewind.limit(received);
        session.link(counted, counted);
        if (link != null) {
            link.close();
        }
        link = fresh;
        downlink = new Downlink(host, member, fresh, hello);
        expiresNs = Alarm.NEVER;
    }

    @Override
    void send(Outgoing message) {
        session.send(message);
        if (message.isReliable()) {
            host.saver.changed();
        }
    }

    @Override
    Session session() {
        return session;
    }

    @Override
    void greet(Link fresh) {
        Map<Integer, Long> received = session.received();
        Map<Integer, Long> saved = session.saved();
        Limits limits = host.shared.limits();
        Handshake.Welcome welcome = new Handshake.Welcome(
                member.id(),
                host.name,
                keys.secret(),
                host.tenure.epoch(),
                received,
                saved.equals(received) ? null : saved,
                rewind == null ? null : rewind.numbers(),
                rewind == null ? null : rewind.tick(),
                host.served.typeChannels(),
                host.served.channels(),
                limits.maxMessageBytes(),
                limits.resumeWindow().toMillis(),
                limits.idleTimeout().toMillis(),
                Objects.requireNonNull(downlink).info());
        byte[] frame = Handshake.frame(FrameKind.WELCOME, welcome);
        fresh.send(host.served.control(), frame, frame.length, true);
    }

    @Override
    long write(FrameWriter out, long nowNs) {
        long nextNs = expiresNs;
        if (nowNs >= expiresNs) {
            host.seats.remove(this, Code.EXPIRED.because("the client did not come back in time"));
        } else if (link != null) {
            nextNs = writeTo(link, out, nowNs);
            out.emit(link);
            link.flush();
        }
        return Math.min(session.advance(nowNs), nextNs);
    }

    /** The world goes first, so that a message can name what is in it. */
    private long writeTo(Link to, FrameWriter out, long nowNs) {
        Downlink world = Objects.requireNonNull(downlink);
        long nextNs = world.write(out, nowNs);
        session.write(to, out, world.worldVersion(), nowNs);
        return nextNs;
    }

    @Override
    void part(Reason why, boolean welcomed) {
        host.directory.rememberFarewell(keys.secret(), why);
        Downlink world = downlink;
        if (link != null && world != null && welcomed && !UNHEARD.contains(why.code())) {
            sayLastWords(link, world, why);
            return;
        } else if (link != null) {
            if (welcomed) {
                FrameWriter out = FrameWriter.ofThread();
                session.writeAcks(link, out);
                if (why.code() != Code.LEFT) {
                    writeTo(link, out, host.loop.nowNs());
                }
                out.emit(link);
            }
            link.close(Handshake.Bye.frame(why));
        }
        if (why.code() == Code.LEFT && session.hasUnsaved()) {
            host.saver.hurry(); // The client is not there to send it again.
        }
        session.lose(why.toString());
    }

    /** They go when the handler has ended, which may yet answer a request. */
    private void sayLastWords(Link leaving, Downlink world, Reason why) {
        session.beginEnd(why.toString());
        // A client can have itself replaced at will, and must not thereby look between two ticks.
        LastState last = host.world.lastState(why.code() != Code.REPLACED);
        host.door.afterInput(() -> {
            Link closing = new ClosingLink(
                    leaving, host.served.control(), host.shared.sessionLimits().budget());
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
        long nowNs = host.loop.nowNs();
        if (!host.serves(nowNs)) {
            return;
        }
        rewinds = List.of(); // A client sends nothing before it has its welcome.
        host.door.advance(nowNs);
        host.served.counters().bytesIn.add(payload.length);
        try {
            spend(Math.max(1, session.receive(new FrameReader(payload), nowNs)), payload.length, nowNs);
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        }
        if (session.hasUnsaved()) {
            host.saver.changed();
            unsavedBytes += payload.length;
            if (unsavedBytes > Saver.URGENT_BYTES) {
                host.saver.hurry();
            }
        }
    }

    @Override
    public void onWritable() {
        onFlushNeeded();
    }

    @Override
    public void onClosed(String reason) {
        if (!host.serves(host.loop.nowNs())) {
            return;
        }
        link = null;
        downlink = null;
        session.unlink();
        expiresNs = host.loop.nowNs() + host.shared.limits().resumeWindow().toNanos();
        alarm.ringBy(expiresNs);
        if (member.connected) {
            host.enter(new Input.Presence<>(member, false));
        }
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
        if (frame.kind() == FrameKind.BYE) {
            host.seats.remove(this, Code.LEFT.because(""));
        } else if (downlink == null || !downlink.read(frame)) {
            throw frame.malformed("a client does not send it here");
        }
    }

    @Override
    public long versionOfAllEntities() {
        return host.world.versionOfAllEntities();
    }

    @Override
    public void onUndelivered(Outgoing message, Status status, String problem) {
        if (!host.handlers.undelivered.isEmpty()) {
            @SuppressWarnings("unchecked") // It was a D when it was encoded.
            D lost = (D) host.messages.recover(message);
            host.door.enterSoon(new Input.Failed<>(member, new Undelivered<>(lost, status, problem)));
        } else if (!hasEnded() && !warned && host.handlers.drained.isEmpty() && !message.isReplaceable()) {
            warned = true;
            host.log.warn("a message to " + member.id() + " was not sent: " + problem + " (see Room.onUndelivered)");
        }
    }

    @Override
    public void onDropped(Drop reason) {
        if (!host.hasMoved()) {
            host.served.counters().count(reason);
        }
    }

    @Override
    public void onOverflow() {
        execute(() -> host.seats.remove(this, Code.SLOW_READER.because("the client fell too far behind")));
    }

    @Override
    public void onDrain() {
        host.door.enterSoon(new Input.Drained<>(member));
    }

    @Override
    public void execute(Runnable callback) {
        host.door.execute(callback);
    }
}
