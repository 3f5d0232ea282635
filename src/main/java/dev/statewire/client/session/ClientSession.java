package dev.statewire.client.session;

import static dev.statewire.client.connection.Redialer.LEAVE_TIMEOUT;
import static dev.statewire.client.connection.Redialer.LEFT;

import dev.statewire.client.State;
import dev.statewire.client.connection.EventQueue;
import dev.statewire.client.connection.MessageEvents;
import dev.statewire.client.connection.Redialer;
import dev.statewire.client.replica.StateReceiver;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Welcome;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.Messages;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A client's sessions, one after another, over its links. Sends come from any thread, so this object's monitor guards
 * the session; links are touched on the loop alone, and no listener or future runs under the monitor.
 */
public final class ClientSession<U, D> implements Redialer.Protocol, Link.Listener {
    private enum Phase {
        UNLINKED,
        GREETING,
        JOINED,
        /** The bye is out, and the last acknowledgement is awaited. */
        LEAVING
    }

    /** The last number that a stamped input was given. */
    public final AtomicLong inputNumbers = new AtomicLong();

    public final Redialer redialer;
    public final SessionEvents<U, D> listeners;
    final Messages messages;
    private final StateReceiver state;
    private final Loop loop;
    private final EventQueue events;
    private final HelloWriter greeting;
    private final SessionLimits limits;
    private final Alarm alarm;
    private final Patience patience = new Patience();
    private final AtomicInteger openCalls = new AtomicInteger();

    /** What other channels brought ahead of the welcome, on a transport that orders each channel by itself. */
    private final List<Runnable> early = new ArrayList<>();

    /** One for each {@code connect()} that waits for a close to end. The last takes what is sent. */
    private final Deque<Session> upcoming = new ArrayDeque<>(0);

    /** Whether a buffer has overflowed meanwhile, on a channel whose policy is to close. */
    private boolean overflowedAhead;

    private Session session;
    private Phase phase = Phase.UNLINKED;
    private long generation;
    private long expiresNs = Alarm.NEVER;
    private long leaveByNs = Alarm.NEVER;
    private boolean flushQueued;
    private int readingChannel;

    /** Of the present link; null before its welcome. */
    private @Nullable Probe probe;

    /** The last welcome; null before the first. */
    private volatile @Nullable Welcome welcome;

    /** Whether that welcome is of the present session. */
    private boolean resumable;

    public ClientSession(
            Loop loop,
            EventQueue events,
            MessageEvents<D> received,
            Endpoint<U, D> endpoint,
            SessionLimits limits,
            HelloWriter greeting,
            StateReceiver state,
            Function<Redialer.Protocol, Redialer> redialers) {
        this.loop = loop;
        this.events = events;
        this.limits = limits;
        this.greeting = greeting;
        this.state = state;
        messages = new Messages(endpoint.up(), endpoint.down(), endpoint.codec());
        listeners = new SessionEvents<>(this, loop, events, received);
        session = newSession();
        alarm = new Alarm(loop, this::flush);
        redialer = redialers.apply(this);
    }

    private Session newSession() {
        return new Session(messages, limits, limits.maxInboundBytes(), listeners);
    }

    private Session latest() {
        return upcoming.isEmpty() ? session : upcoming.getLast();
    }

    /** What is sent from now on waits until the client has been {@linkplain #reopened reopened}. */
    public synchronized void renew() {
        upcoming.add(newSession());
    }

    @Override
    public synchronized void reopened() {
        loseSession(LEFT, false);
        greeting.startAfresh();
        session = upcoming.remove();
        if (overflowedAhead) {
            overflowedAhead = false;
            loop.execute(overflowHandler());
        }
        flushSoon();
    }

    public Delivery send(U message) {
        Outgoing encoded = messages.message(message);
        synchronized (this) {
            latest().send(encoded);
            return encoded.seal();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The outcome is for the caller.
    public synchronized <R> Call<R> request(Request<R> request, Duration timeout) {
        Call<R> call = latest().request(request, loop.nowNs() + timeout.toNanos());
        openCalls.incrementAndGet();
        call.answer().handle((answer, failure) -> openCalls.decrementAndGet());
        return call;
    }

    /** A way to reply later, which does nothing once the session is lost or has gone back to a checkpoint. */
    Consumer<Consumer<Session>> replier() {
        Session asked = session;
        long epoch = Objects.requireNonNull(welcome).epoch();
        return reply -> {
            synchronized (this) {
                if (asked.equals(session) && Objects.requireNonNull(welcome).epoch() == epoch) {
                    reply.accept(session);
                }
            }
        };
    }

    /** Runs on the loop. */
    public synchronized CompletableFuture<Optional<String>> check() {
        flushSoon();
        return state.check();
    }

    public Optional<String> id() {
        return Optional.ofNullable(welcome).map(Welcome::id);
    }

    public Optional<String> room() {
        return Optional.ofNullable(welcome).map(Welcome::room);
    }

    public String key() {
        return greeting.key;
    }

    public synchronized long bufferedBytes() {
        return session.bufferedBytes();
    }

    @Override
    public synchronized CompletableFuture<Link> dial(Runnable opening, CompletionStage<?> abandoned) {
        return greeting.dial(loop, resumable ? welcome : null, opening, abandoned);
    }

    @Override
    public synchronized void opened(Link link) {
        phase = Phase.GREETING;
        byte[] hello = greeting.hello(generation, resumable ? welcome : null, session.received(), state);
        link.expect(messages.inbound().channels(), false);
        link.send(messages.outbound().control(), hello, hello.length, true);
        link.flush();
        link.listen(this);
    }

    @Override
    public synchronized void onMessage(int channel, byte[] payload, boolean text) {
        if (probe != null) {
            probe.heard(loop.nowNs());
        }
        try {
            FrameReader frames = new FrameReader(payload);
            readingChannel = channel;
            if (phase != Phase.GREETING) {
                session.receive(frames, loop.nowNs());
            } else if (channel == Channel.ORDERED.id()) {
                awaitWelcome(frames);
            } else {
                early.add(() -> onMessage(channel, payload, text));
            }
        } catch (Malformed e) {
            onMalformed(String.valueOf(e.getMessage()));
        }
        if (phase == Phase.JOINED && events.isFull()) {
            redialer.setPaused(true);
        }
    }

    private void awaitWelcome(FrameReader frames) throws Malformed {
        while (phase == Phase.GREETING && frames.next()) {
            if (frames.kind() == FrameKind.WELCOME) {
                welcomed(Handshake.read(frames, Welcome.class));
                if (phase != Phase.JOINED) {
                    return;
                }
                session.receive(frames, loop.nowNs());
                List.copyOf(early).forEach(Runnable::run);
                early.clear();
            } else {
                control(frames);
            }
        }
    }

    private void welcomed(Welcome fresh) throws Malformed {
        boolean resumed = resumable;
        if (!session.canResumeFrom(fresh.received())) {
            end(Code.EXPIRED.because("the room has lost messages that it had saved"), Reason.Next.REJOIN);
            return;
        }
        if (fresh.inherited() != null && !resumed) {
            session.inherit(fresh.received(), fresh.inherited().sent());
            inputNumbers.accumulateAndGet(fresh.inherited().input(), Math::max);
        }
        greeting.welcomed(fresh);
        welcome = fresh;
        resumable = true;
        phase = Phase.JOINED;
        expiresNs = Alarm.NEVER;
        if (fresh.rewind() != null) {
            session.rewind(fresh.rewind());
        }
        session.limitOutbound(Math.min(fresh.maxMessageBytes(), limits.maxInboundBytes()));
        session.link(fresh.received(), Objects.requireNonNullElse(fresh.saved(), fresh.received()));
        Link link = Objects.requireNonNull(redialer.link());
        long idleNs = TimeUnit.MILLISECONDS.toNanos(fresh.idleMs());
        probe = new Probe(link, messages.outbound().control(), patience, redialer.roundTripNs(), idleNs);
        state.linked(link, fresh);
        redialer.established(true);
        if (resumed) {
            listeners.resumed(fresh);
        }
    }

    /** Acts on a frame that is not the session's own. Unknown ones are from a newer server, and are skipped. */
    void control(FrameReader frame) throws Malformed {
        if (frame.kind() == FrameKind.BYE) {
            Handshake.Bye bye = Handshake.read(frame, Handshake.Bye.class);
            end(bye.toReason(), bye.toNext());
        } else if (frame.kind() == FrameKind.EXPIRING) {
            renewToken();
        } else {
            state.read(frame, readingChannel);
        }
    }

    /** If the supplier fails, or the link is full, the server asks again. */
    private void renewToken() {
        Link asking = redialer.link();
        var unused = greeting.renewal()
                .thenAcceptAsync(
                        frame -> {
                            if (asking != null && asking.equals(redialer.link())) {
                                asking.send(messages.outbound().control(), frame, frame.length, true);
                                asking.flush();
                            }
                        },
                        loop);
    }

    synchronized void end(Reason why, Reason.Next next) {
        if (leaveByNs != Alarm.NEVER) {
            redialer.close(LEFT);
        } else if (next == Reason.Next.STOP) {
            redialer.close(why);
        } else if (next == Reason.Next.REJOIN && redialer.state() != State.CLOSED && greeting.giveUpKeptSeat()) {
            loseSession(why, false);
            redialer.redial();
        } else if (redialer.state() != State.CLOSED) {
            redialer.lost(why);
            if (next == Reason.Next.REJOIN) {
                loseSession(why, resumable);
            }
        }
    }

    /** What to run, later, if the present session's buffer overflows on a channel whose policy is to close. */
    Runnable overflowHandler() {
        overflowedAhead |= !upcoming.isEmpty();
        long overflowed = generation;
        return () -> {
            synchronized (this) {
                if (generation == overflowed) {
                    Reason why = Code.SLOW_READER.because("the server fell too far behind");
                    if (redialer.state() != State.DISCONNECTED) {
                        end(why, Reason.Next.RESUME);
                    }
                    if (redialer.state() != State.CLOSED) {
                        loseSession(why, true);
                    }
                }
            }
        };
    }

    /** @param used whether the session has begun; if not, its messages wait for the next */
    private void loseSession(Reason why, boolean used) {
        generation++;
        resumable = false;
        expiresNs = Alarm.NEVER;
        if (used) {
            session.lose(why.toString());
            session = newSession();
            events.add(() -> listeners.sessionLost.tell(why));
        }
    }

    @Override
    public void onMalformed(String problem) {
        end(Code.MALFORMED.because("the server broke the protocol: " + problem), Reason.Next.STOP);
    }

    @Override
    public void onClosed(String reason) {
        end(Code.LINK_LOST.because(reason), Reason.Next.RESUME);
    }

    @Override
    public synchronized void onWritable() {
        flushSoon();
    }

    @Override
    public synchronized void unlinked() {
        if (phase == Phase.JOINED) {
            expiresNs = loop.nowNs()
                    + Duration.ofMillis(Objects.requireNonNull(welcome).resumeMs())
                            .toNanos();
        }
        phase = Phase.UNLINKED;
        probe = null;
        early.clear();
        state.unlinked();
        session.unlink();
        flushSoon();
    }

    /** The room may have seated the client already, and reads this once it has. */
    @Override
    public synchronized byte[] lastWords() {
        return phase == Phase.GREETING && !resumable && !greeting.asksForKeptSeat()
                ? Handshake.Bye.frame(LEFT)
                : new byte[0];
    }

    @Override
    public synchronized void closed(Reason why) {
        expiresNs = leaveByNs = Alarm.NEVER;
        alarm.cancel();
        session.lose(why.toString());
    }

    public synchronized void leave() {
        if (phase == Phase.UNLINKED) {
            redialer.close(LEFT);
        } else {
            leaveByNs = Math.min(leaveByNs, loop.nowNs() + LEAVE_TIMEOUT.toNanos());
            flushSoon();
        }
    }

    /** Called under the monitor. */
    void flushSoon() {
        if (!flushQueued) {
            flushQueued = true;
            loop.execute(this::flush);
        }
    }

    private synchronized void flush() {
        flushQueued = false;
        long nowNs = loop.nowNs();
        if (nowNs >= leaveByNs) {
            Optional.ofNullable(redialer.link()).ifPresent(link -> link.close(lastWords()));
            redialer.close(LEFT);
        } else if (nowNs >= expiresNs) {
            end(Code.EXPIRED.because("there was no link for the whole resume window"), Reason.Next.REJOIN);
        } else if (probe != null && events.isFull()) {
            probe.heard(nowNs); // The client has stopped reading, so the silence is its own.
        } else if (probe != null && leaveByNs == Alarm.NEVER && probe.condemns(nowNs)) {
            end(Code.TIMEOUT.because("the server has gone silent"), Reason.Next.RESUME);
        }
        Link link = redialer.link();
        if (link != null && phase == Phase.JOINED) {
            write(link, Objects.requireNonNull(probe), nowNs);
        }
        long sessionNs = session.advance(nowNs);
        alarm.ringBy(Math.min(phase == Phase.LEAVING ? Alarm.NEVER : sessionNs, Math.min(expiresNs, leaveByNs)));
    }

    private void write(Link link, Probe probing, long nowNs) {
        FrameWriter out = FrameWriter.ofThread();
        state.write(link, out);
        long heldBytes = session.bufferedBytes();
        session.write(link, out, 0, true, nowNs);
        if (leaveByNs == Alarm.NEVER) {
            // A write frees the room of unreliable messages, and of no others.
            probing.watch(session.bufferedBytes(), heldBytes - session.bufferedBytes(), openCalls.get() > 0, nowNs);
            probing.write(out, nowNs);
            alarm.ringBy(probing.dueNs());
        } else if (!session.hasUnwritten()) {
            sayBye(link, out);
        }
        out.emit(link);
        link.flush();
    }

    // The bye could overtake messages on other channels, so it waits until those are confirmed.
    private void sayBye(Link link, FrameWriter out) {
        session.writeAcks(link, out);
        out.emit(link);
        byte[] bye = Handshake.Bye.frame(LEFT);
        if (!session.awaitsOtherChannels() && link.isWritable(Channel.ORDERED)) {
            link.send(Channel.ORDERED, bye, bye.length, true);
            phase = Phase.LEAVING;
        }
    }
}
