package dev.statewire.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Notices a task that holds its thread. A task costs two stores and reads no clock: one daemon thread looks at all the
 * watched ones ten times a second, and counts its looks, so that a pause of the whole JVM is blamed on nobody.
 */
public final class Watchdog {
    private static final long LOOK_MS = 100;

    /** A task that still runs is reported again after this many times as long. */
    private static final int BACK_OFF = 10;

    private static final ThreadLocal<Watchdog> OF_THREAD = ThreadLocal.withInitial(Watchdog::watchCurrentThread);

    /** The daemon runs while this has any. Changed under its own monitor. */
    private static final List<Watchdog> WATCHED = new CopyOnWriteArrayList<>();

    /** Whose tasks these are. It is called on the daemon's thread. */
    public interface Owner {
        Duration patience();

        /** Hears of a task that still runs; {@code where} has its stack. */
        void onBlocked(Object task, Duration held, Throwable where);
    }

    private final Thread thread = Thread.currentThread();

    /** Odd while a task runs. Setting it publishes the two fields below. */
    private final AtomicLong turn = new AtomicLong();

    private @Nullable Owner owner;
    private @Nullable Object task;

    /** How many tasks have begun inside one another. */
    private int depth;

    // These three are the daemon's.
    private long seenTurn;
    private long heldMs;
    private long reportedMs;

    private Watchdog() {}

    public static Watchdog ofCurrentThread() {
        return OF_THREAD.get();
    }

    private static Watchdog watchCurrentThread() {
        Watchdog watchdog = new Watchdog();
        synchronized (WATCHED) {
            WATCHED.add(watchdog);
            if (WATCHED.size() == 1) {
                Thread daemon = new Thread(Watchdog::patrol, "statewire-watchdog");
                daemon.setDaemon(true);
                daemon.setContextClassLoader(null);
                daemon.start();
            }
        }
        return watchdog;
    }

    /** On the watched thread. A task inside another counts as part of that. */
    public void begin(Owner owner, Object task) {
        if (depth++ == 0) {
            this.owner = owner;
            this.task = task;
            turn.setRelease(turn.getPlain() + 1);
        }
    }

    public void end() {
        if (--depth == 0) {
            turn.setRelease(turn.getPlain() + 1);
            owner = null;
            task = null;
        }
    }

    private static void patrol() {
        while (forgetEndedThreads()) {
            LockSupport.parkNanos(MILLISECONDS.toNanos(LOOK_MS));
            WATCHED.forEach(Watchdog::look);
        }
    }

    /** Gives whether any is left. */
    private static boolean forgetEndedThreads() {
        synchronized (WATCHED) {
            WATCHED.removeIf(watched -> !watched.thread.isAlive());
            return !WATCHED.isEmpty();
        }
    }

    private void look() {
        long now = turn.getAcquire();
        Owner whose = owner;
        Object what = task;
        if (now != seenTurn || now % 2 == 0 || whose == null || what == null) {
            seenTurn = now;
            heldMs = 0;
            reportedMs = 0;
            return;
        }
        heldMs += LOOK_MS;
        if (heldMs >= Math.max(whose.patience().toMillis(), reportedMs * BACK_OFF)) {
            Throwable where = new Throwable("the thread " + thread.getName() + " is here");
            where.setStackTrace(thread.getStackTrace());
            if (turn.getAcquire() == now) {
                reportedMs = heldMs;
                whose.onBlocked(what, Duration.ofMillis(heldMs), where);
            }
        }
    }
}
