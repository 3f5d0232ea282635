package dev.statewire.client.connection;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.client.State;
import dev.statewire.internal.Json;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.internal.LinkEnd;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a client with no session does with its links. Used on the client's loop, but for {@link #send} and {@link #renew}. */
public final class RawProtocol<U, D> implements Redialer.Protocol, Link.Listener {
    /** What the application asked for. Each attempt asks {@code tokens} for its token, which may be null. */
    public record Setup<U, D>(
            RawServer<U, D> server,
            Supplier<CompletableFuture<@Nullable String>> tokens,
            LinkLimits limits,
            long bufferBytes) {}

    private enum Phase {
        UNLINKED,
        /** The link is open, and the server has yet to let the client in. */
        WAITING,
        JOINED,
        /** The link is closed, and is delivering what it holds. */
        LEAVING
    }

    public final Redialer redialer;
    private final Loop loop;
    private final EventQueue events;
    private final MessageEvents<D> messages;
    private final Setup<U, D> setup;
    private final RawServer<U, D> server;
    private final Alarm leaveDeadline;

    /** One for each {@code connect()} that waits for a close to end. Its monitor guards it. */
    private final Queue<RawOutbox> upcoming = new ArrayDeque<>(0);

    /** The one that is written, and the one that is added to. They differ only while {@link #upcoming} has any. */
    private RawOutbox outbox;

    private volatile RawOutbox latest;
    private Phase phase = Phase.UNLINKED;
    private boolean wantsToLeave;

    public RawProtocol(
            Loop loop,
            EventQueue events,
            MessageEvents<D> messages,
            Setup<U, D> setup,
            Function<Redialer.Protocol, Redialer> redialers) {
        this.loop = loop;
        this.events = events;
        this.messages = messages;
        this.setup = setup;
        this.server = setup.server();
        this.outbox = this.latest = newOutbox();
        this.redialer = redialers.apply(this);
        this.leaveDeadline = new Alarm(loop, () -> redialer.close(Redialer.LEFT));
    }

    private RawOutbox newOutbox() {
        return new RawOutbox(setup.bufferBytes(), () -> loop.execute(this::flush));
    }

    public CompletableFuture<Status> send(U message) {
        RawOutbox.Message encoded;
        try {
            encoded = server.encode(message);
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot encode the message: " + Json.problem(e), e);
        }
        boolean isStale = !encoded.channel().isReliable() && redialer.state() != State.CONNECTED;
        return isStale || encoded.payload().length > setup.limits().maxBytes()
                ? completedFuture(Status.NOT_SENT)
                : latest.add(encoded);
    }

    /** What is sent from now on waits until the client has been {@linkplain #reopened reopened}. */
    public void renew() {
        synchronized (upcoming) {
            latest = newOutbox();
            upcoming.add(latest);
        }
    }

    @Override
    public void reopened() {
        synchronized (upcoming) {
            outbox = upcoming.remove();
        }
    }

    private void flush() {
        Link link = redialer.link();
        if (link == null || phase != Phase.JOINED) {
            outbox.dropUnreliable();
            return;
        }
        outbox.write(message -> server.write(link, message));
        link.flush();
        if (wantsToLeave && outbox.isEmpty()) {
            phase = Phase.LEAVING;
            Runnable left = () -> loop.execute(() -> {
                if (link.equals(redialer.link())) {
                    redialer.close(Redialer.LEFT);
                }
            });
            LinkEnd.of(link).ifPresentOrElse(end -> end.closeThen(left), left);
        }
    }

    public void leave() {
        if (phase == Phase.UNLINKED || phase == Phase.WAITING) {
            redialer.close(Redialer.LEFT);
        } else {
            wantsToLeave = true;
            leaveDeadline.ringBy(loop.nowNs() + Redialer.LEAVE_TIMEOUT.toNanos());
            flush();
        }
    }

    /** On the loop, so that the link is {@linkplain #opened given its channels} before it reads a packet. */
    @Override
    public CompletableFuture<Link> dial(Runnable opening, CompletionStage<?> abandoned) {
        return setup.tokens()
                .get()
                .thenComposeAsync(
                        token -> {
                            CompletableFuture<Link> link = server.dial(loop, token, setup.limits(), abandoned);
                            opening.run();
                            return link;
                        },
                        loop);
    }

    @Override
    public void opened(Link link) {
        RawServer.Admission admission = server.open(link);
        phase = Phase.WAITING;
        link.listen(this);
        if (admission != RawServer.Admission.AWAITED) {
            join(admission == RawServer.Admission.CERTAIN);
        }
    }

    private void join(boolean certain) {
        phase = Phase.JOINED;
        redialer.established(certain);
        flush();
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        if (phase == Phase.WAITING) {
            if (payload.length == 0) {
                join(true);
            } else {
                end(Code.NO_ENDPOINT.because("the server did not answer as a raw endpoint does"));
            }
            return;
        }
        try {
            messages.deliver(server.decode(requireNonNull(redialer.link()), channel, payload, text), payload.length);
        } catch (IOException | RuntimeException e) {
            messages.reportUndecodable(text ? "text" : "binary", payload, Json.problem(e));
        }
        if (events.isFull()) {
            redialer.setPaused(true);
        }
    }

    @Override
    public void onWritable() {
        flush();
    }

    @Override
    public void onMalformed(String problem) {
        if (server.faultsAreFinal()) {
            end(Code.MALFORMED.because("the server broke the protocol: " + problem));
        }
    }

    @Override
    public void onClosed(String reason) {
        end(server.farewell(requireNonNull(redialer.link())).orElseGet(() -> Code.LINK_LOST.because(reason)));
    }

    private void end(Reason why) {
        if (wantsToLeave) {
            redialer.close(Redialer.LEFT);
        } else if (why.code().next() == Reason.Next.STOP) {
            redialer.close(why);
        } else {
            redialer.lost(why);
        }
    }

    @Override
    public void unlinked() {
        phase = Phase.UNLINKED;
        loop.execute(this::flush);
    }

    @Override
    public void closed(Reason why) {
        wantsToLeave = false;
        leaveDeadline.cancel();
        outbox.close();
    }
}
