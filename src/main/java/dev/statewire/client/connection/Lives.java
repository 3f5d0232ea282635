package dev.statewire.client.connection;

import dev.statewire.client.State;
import dev.statewire.session.Reason;
import dev.statewire.transport.Loop;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A client's lives, each from a {@code connect()} to a close. Calls take effect on the loop in the order made, so a life
 * begins only when the one before has ended. Safe for any thread.
 */
public final class Lives {
    private static final class Life {
        final CompletableFuture<Reason> end = new CompletableFuture<>();

        /** Whether it has been told to close. */
        boolean closing;
    }

    private final Loop loop;
    private final Supplier<Redialer> redialer;

    /** The one that the loop is in, and the one that was asked for last. */
    private volatile Life running = new Life();

    private Life latest = running;

    /** False until the first {@code connect()}, which a close that comes ahead of it calls off. */
    private boolean begun;

    /** Incomplete while a step waits for an earlier life to end. */
    private CompletableFuture<Void> turn = CompletableFuture.allOf();

    public Lives(Loop loop, Supplier<Redialer> redialer) {
        this.loop = loop;
        this.redialer = redialer;
    }

    /** If this begins another life, {@code renew} runs at once, so that what the caller sends next belongs to that. */
    public synchronized CompletableFuture<Void> connect(Runnable renew) {
        boolean isOver = begun
                && (latest.closing || (latest.equals(running) && redialer.get().state() == State.CLOSED));
        begun = true;
        if (isOver) {
            turn = CompletableFuture.allOf(turn, latest.end);
            latest = new Life();
            renew.run();
        }
        Life life = latest;
        CompletableFuture<Redialer> ready = new CompletableFuture<>();
        CompletableFuture<Void> connected = ready.thenCompose(Redialer::connect);
        return inTurn(() -> {
                    if (isOver) {
                        redialer.get().reopen();
                        running = life;
                    }
                    ready.complete(redialer.get());
                })
                .thenCompose(taken -> connected);
    }

    public synchronized void close(Runnable leave) {
        latest.closing = true;
        var unused = inTurn(leave).whenComplete((left, failure) -> {
            if (failure != null) {
                EventQueue.LOG.log(Level.ERROR, "A client could not be closed", failure);
            }
        });
    }

    private CompletableFuture<Void> inTurn(Runnable step) {
        boolean waits = !turn.isDone();
        CompletableFuture<Void> taken = turn.handle((earlier, failure) -> true).thenRunAsync(step, loop);
        turn = waits ? taken : turn;
        return taken;
    }

    public synchronized CompletableFuture<Reason> closed() {
        return latest.end.copy();
    }

    /** On the loop, as the client enters {@link State#CLOSED}. */
    public void ended(Reason why) {
        Life life = running;
        loop.execute(() -> life.end.complete(why));
    }
}
