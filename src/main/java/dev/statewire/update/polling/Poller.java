package dev.statewire.update.polling;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.statewire.internal.Causes;
import dev.statewire.update.FeedException;
import dev.statewire.update.Outcome;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** The polling loop. One thread polls, hands the outcome on and pauses, so polls cannot overlap. */
final class Poller implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Poller.class);
    private static final int MAX_EXTRA_POLLS = 8;

    /** The REST client cannot give up while it is connecting, and would fail noisily once Quarkus has stopped. */
    private static final long GRACE_MS = 2_000;

    private static final long STOP_WAIT_MS = 5_000;

    /** Whose turn it is, where several servers follow one feed. */
    interface Turns {
        Turns ALWAYS = new Turns() {};

        /** Whether to poll now; {@code asked} if an operator wants it. */
        default boolean begin(boolean asked) {
            return true;
        }

        /** Gives the time until {@link #begin} is next called. */
        default Duration end(Duration pause) {
            return pause;
        }
    }

    /** How often a server asks whether it is its turn. */
    static final Duration TURN_CHECK = Duration.ofMillis(250);

    private final Turns turns;
    private final Supplier<Outcome> poll;
    private final Consumer<Outcome> afterPoll;
    private final PollSchedule schedule;
    private final Semaphore wake = new Semaphore(0);
    private volatile boolean stopping;
    private final Thread thread = new Thread(this::loop, "statewire-feed");

    /** Guarded by this. Only a poll is interrupted: an interrupt during a save would close the file. */
    private boolean polling;

    Poller(Supplier<Outcome> poll, Consumer<Outcome> afterPoll, PollSchedule schedule, Turns turns) {
        this.turns = turns;
        this.poll = poll;
        this.afterPoll = afterPoll;
        this.schedule = schedule;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
    }

    /** Has one more poll follow with no pause. */
    void pollNow() {
        if (wake.availablePermits() < MAX_EXTRA_POLLS) {
            wake.release();
        }
    }

    boolean hasDied() {
        return !thread.isAlive() && !stopping;
    }

    private void loop() {
        try {
            boolean asked = false;
            while (!stopping) {
                if (!turns.begin(asked)) {
                    asked = wake.tryAcquire(TURN_CHECK.toMillis(), MILLISECONDS);
                    continue;
                } else if (!beginPoll()) {
                    turns.end(Duration.ZERO);
                    return;
                }
                Outcome outcome = pollOnce();
                if (stopping && outcome instanceof Outcome.Failed) {
                    turns.end(Duration.ZERO);
                    return;
                }
                afterPoll.accept(outcome);
                asked = wake.tryAcquire(turns.end(schedule.pauseAfter(outcome)).toMillis(), MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private Outcome pollOnce() {
        try {
            return poll.get();
        } catch (RuntimeException e) {
            LOG.debug("A poll threw", e);
            return new Outcome.Failed(FeedException.Fault.CONNECTION, Causes.describe(e));
        } finally {
            endPoll();
        }
    }

    private synchronized boolean beginPoll() {
        polling = !stopping;
        return polling;
    }

    private synchronized void endPoll() {
        polling = false;
        Thread.interrupted();
    }

    /** Abandons a poll that does not end soon, and waits until an outcome already known has been handed on. */
    @Override
    public void close() {
        synchronized (this) {
            stopping = true;
            wake.release();
        }
        try {
            thread.join(GRACE_MS);
            synchronized (this) {
                if (polling) {
                    thread.interrupt();
                }
            }
            thread.join(STOP_WAIT_MS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
