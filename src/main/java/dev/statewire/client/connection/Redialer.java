package dev.statewire.client.connection;

import dev.statewire.client.ConnectFailed;
import dev.statewire.client.State;
import dev.statewire.internal.Causes;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A client's state, and its attempts to have a link. Used on the client's loop, but for {@link #state}. */
public final class Redialer {
    /** What a client does with its links. */
    public interface Protocol {
        /**
         * Starts an attempt.
         *
         * @param opening to be run, on any thread, when only the network and the server are left to wait for
         * @param abandoned completes when the link is no longer wanted
         */
        CompletableFuture<Link> dial(Runnable opening, CompletionStage<?> abandoned);

        /** The link is open. Call {@link #established} once it is fit for use. */
        void opened(Link link);

        /** The link that was opened is gone, or is about to be closed. */
        void unlinked();

        /** For a link that is dropped because the first connection is given up; empty for none. */
        default byte[] lastWords() {
            return new byte[0];
        }

        /** The client has closed. */
        void closed(Reason why);

        /** It was closed, and is about to connect again. */
        void reopened();
    }

    /** The pauses between attempts, and how long the first connection and each attempt may take. */
    public record Timing(Duration minBackoff, Duration maxBackoff, Duration connectTimeout, Duration attemptTimeout) {}

    public static final Reason LEFT = Code.LEFT.because("");

    /** How long a client that leaves goes on sending what it has. */
    public static final Duration LEAVE_TIMEOUT = Duration.ofSeconds(5);

    private static final Reason NO_ANSWER = Code.TIMEOUT.because("no answer from the server");
    private static final int MAX_DOUBLINGS = 20;

    /** A server that has kept a link for so long has let its client in. */
    private static final long PROVEN_NS = 2_000_000_000;

    private final Loop loop;
    private final Protocol protocol;
    private final BiConsumer<State, @Nullable Reason> onState;
    private final Timing timing;
    private final RandomGenerator random;
    private final Alarm retry;
    private final Alarm attemptDeadline;
    private final Alarm openDeadline;
    private final Alarm firstDeadline;
    private Opening opening = new Opening();

    private volatile State state = State.DISCONNECTED;
    private CompletableFuture<Void> connected = new CompletableFuture<>();
    private Reason lastFailure = NO_ANSWER;
    private int failures;
    private long openedNs;

    /** Completes when the latest attempt is given up, so that it ends, and a late result is known for what it is. */
    private CompletableFuture<Boolean> abandoned = new CompletableFuture<>();

    /** Null between links. */
    private @Nullable Link link;

    public Redialer(
            Loop loop,
            Timing timing,
            RandomGenerator random,
            Protocol protocol,
            BiConsumer<State, @Nullable Reason> onState) {
        this.loop = loop;
        this.protocol = protocol;
        this.onState = onState;
        this.timing = timing;
        this.random = random;
        this.retry = new Alarm(loop, this::dial);
        this.attemptDeadline = new Alarm(loop, () -> lost(Code.TIMEOUT.because("the handshake took too long")));
        this.openDeadline = new Alarm(loop, this::cutShort);
        this.firstDeadline = new Alarm(loop, this::giveUp);
    }

    public State state() {
        return state;
    }

    /** Null between links. */
    public @Nullable Link link() {
        return link;
    }

    public void setPaused(boolean paused) {
        if (link != null) {
            link.setPaused(paused);
        }
    }

    public CompletableFuture<Void> connect() {
        if (state == State.DISCONNECTED) {
            begin();
        }
        return state == State.CLOSED ? CompletableFuture.failedFuture(new ConnectFailed(lastFailure)) : connected;
    }

    /** Connects a client that is closed, as if for the first time. */
    public void reopen() {
        opening = new Opening();
        lastFailure = NO_ANSWER;
        protocol.reopened();
        begin();
    }

    private void begin() {
        connected = new CompletableFuture<>();
        failures = 0;
        enter(State.CONNECTING, null);
        firstDeadline.ringBy(loop.nowNs() + timing.connectTimeout().toNanos());
        dial();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    private void dial() {
        CompletableFuture<Boolean> mine = new CompletableFuture<>();
        abandoned = mine;
        attemptDeadline.ringBy(loop.nowNs() + timing.attemptTimeout().toNanos());
        protocol.dial(() -> loop.execute(() -> beginOpening(!mine.isDone())), mine)
                .whenCompleteAsync((opened, failure) -> dialled(!mine.isDone(), opened, failure), loop);
    }

    private void beginOpening(boolean wanted) {
        if (wanted) {
            openDeadline.ringBy(opening.start(loop.nowNs()));
        }
    }

    /** Such an attempt adds nothing to the back-off, and its own time counts as the pause. */
    private void cutShort() {
        opening.timedOut();
        dropLink();
        lastFailure = Code.TIMEOUT.because("the link did not open in time");
        retry.ringBy(opening.startedNs() + pauseNs());
    }

    private void dialled(boolean wanted, @Nullable Link opened, @Nullable Throwable failure) {
        if (opened != null && wanted) {
            openDeadline.cancel();
            openedNs = loop.nowNs();
            opening.opened(openedNs);
            link = opened;
            protocol.opened(opened);
        } else if (opened != null) {
            opened.close();
        } else if (wanted && failure != null) {
            Causes.find(failure, Dialer.Refused.class)
                    .ifPresentOrElse(
                            refused -> close(new Handshake.Bye(refused.code(), refused.getMessage(), null).toReason()),
                            () -> lost(Code.LINK_LOST.because(Causes.describe(failure))));
        }
    }

    /** No less than the link's round trip, if asked as its handshake ends: that took one, and so did its opening. */
    public long roundTripNs() {
        return Math.min(opening.tookNs(), loop.nowNs() - openedNs);
    }

    /** The link is fit for use. Unless it is certain that the server has let the client in, one that soon ends is a failure. */
    @SuppressWarnings("NullAway") // A Void has no other value.
    public void established(boolean certain) {
        attemptDeadline.cancel();
        firstDeadline.cancel();
        failures = certain ? 0 : failures;
        enter(State.CONNECTED, null);
        CompletableFuture<Void> first = connected;
        loop.execute(() -> first.complete(null));
    }

    /** Gives the link or the attempt up, and tries again after a pause. */
    public void lost(Reason why) {
        dropLink();
        lastFailure = why;
        if (state == State.CONNECTED) {
            failures = loop.nowNs() - openedNs >= PROVEN_NS ? 0 : failures;
            enter(State.RECONNECTING, why);
        }
        retry.ringBy(loop.nowNs() + pauseNs());
        failures++;
    }

    /** Gives the link up, and tries again at once. */
    public void redial() {
        dropLink();
        retry.ringBy(loop.nowNs());
    }

    private void giveUp() {
        if (link != null) {
            link.close(protocol.lastWords());
        }
        stop(State.DISCONNECTED, lastFailure);
    }

    private long pauseNs() {
        double ceilingNs = Math.min(
                (double) timing.maxBackoff().toNanos(),
                timing.minBackoff().toNanos() * Math.pow(2, Math.min(failures, MAX_DOUBLINGS)));
        return (long) (ceilingNs * random.nextDouble(0.5, 1));
    }

    public void close(Reason why) {
        if (state != State.CLOSED) {
            dropLink();
            protocol.closed(why);
            stop(State.CLOSED, why);
        }
    }

    private void stop(State next, Reason why) {
        dropLink();
        retry.cancel();
        firstDeadline.cancel();
        lastFailure = why;
        enter(next, why);
        CompletableFuture<Void> first = connected;
        loop.execute(() -> first.completeExceptionally(new ConnectFailed(why)));
    }

    private void dropLink() {
        abandoned.complete(true);
        attemptDeadline.cancel();
        openDeadline.cancel();
        Link old = link;
        link = null;
        if (old != null) {
            protocol.unlinked();
            old.close();
        }
    }

    private void enter(State next, @Nullable Reason why) {
        state = next;
        onState.accept(next, why);
    }
}
