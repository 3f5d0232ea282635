package dev.statewire.room.runtime;

import dev.statewire.session.Reason;
import dev.statewire.transport.Loop;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A room's thread and clock, and whether the room still runs on them. */
public final class RoomLoop implements Loop {
    /** Stands for any longer time, so that sums of times stay within a long. */
    private static final Duration FOR_EVER = Duration.ofDays(100 * 365);

    private static final Duration MAX_DRIFT = Duration.ofSeconds(1);

    private final Loop thread;
    private final InstantSource clock;
    private final LongConsumer beforeServing;
    private long openedNs;
    private long ageNs;

    /** The wall-clock time at which its age would have been zero, had it always run. */
    private Instant origin;

    private boolean moved;
    private boolean replaying;

    /** Null while the room runs. */
    private volatile @Nullable Reason ended;

    /** @param beforeServing is given the time, and may end the room */
    RoomLoop(Loop thread, InstantSource clock, LongConsumer beforeServing) {
        this.clock = clock;
        this.origin = clock.instant();
        this.thread = thread;
        this.beforeServing = beforeServing;
        this.openedNs = thread.nowNs();
    }

    /** What a link moves to. */
    public Loop thread() {
        return thread;
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(task);
    }

    @Override
    public Timer schedule(long delayNs, Runnable task) {
        return thread.schedule(delayNs, task);
    }

    @Override
    public long nowNs() {
        return thread.nowNs();
    }

    @Override
    public boolean isCurrent() {
        return thread.isCurrent();
    }

    public void requireThread() {
        if (!isCurrent()) {
            throw new IllegalStateException("a room is used on its own thread only; post to its handle() from here");
        }
    }

    /** The room's age at the present input. */
    public long ageNs() {
        return ageNs;
    }

    /** Makes this the time of the inputs that follow. */
    public void advance(long nowNs) {
        ageNs = Math.max(ageNs, nowNs - openedNs);
    }

    /** The wall-clock time at the present input. */
    public Instant instant() {
        return origin().plusNanos(ageNs);
    }

    /** It moves when the wall clock has been set, or has run on while the machine was suspended. */
    Instant origin() {
        Instant present = replaying ? origin : clock.instant().minusNanos(nowNs() - openedNs);
        if (Duration.between(origin, present).abs().compareTo(MAX_DRIFT) > 0) {
            origin = present;
        }
        return origin;
    }

    Instant wallClock() {
        return clock.instant();
    }

    /** The room's age at that time, if it runs until then. */
    long ageAt(Instant time) {
        return bounded(Duration.between(origin(), time)).toNanos();
    }

    /** The thread's time after this delay. */
    long after(Duration delay) {
        return nowNs() + bounded(delay).toNanos();
    }

    /** When the wall clock will show this, on the thread's own. */
    public long timeAt(Instant time) {
        return after(Duration.between(wallClock(), time));
    }

    static Duration bounded(Duration length) {
        return length.abs().compareTo(FOR_EVER) < 0 ? length : length.isNegative() ? FOR_EVER.negated() : FOR_EVER;
    }

    /** Goes on from this age, at the present time. */
    public void restoreAge(long savedNs) {
        origin = clock.instant().minusNanos(savedNs);
        setAge(savedNs);
    }

    /** From now on time comes from a recording. */
    void replayAge(long savedNs) {
        replaying = true;
        setAge(savedNs);
    }

    private void setAge(long savedNs) {
        ageNs = savedNs;
        openedNs = nowNs() - savedNs;
    }

    long timeAtAge(long roomNs) {
        return openedNs + roomNs;
    }

    public boolean serves() {
        return serves(nowNs());
    }

    /** Whether the room is running. Each way in asks first, so that its supervisor can end it in time. */
    public boolean serves(long nowNs) {
        if (!moved) {
            beforeServing.accept(nowNs);
        }
        return ended == null;
    }

    /** A room that has closed may still move, with its last effects. */
    void end(Reason why, boolean goesOnElsewhere) {
        moved = goesOnElsewhere;
        ended = why;
    }

    /** For any thread. */
    public boolean hasEnded() {
        return ended != null;
    }

    /** Whether it has ended here, to go on from a checkpoint. */
    public boolean hasMoved() {
        return moved;
    }

    public @Nullable Reason endedBecause() {
        return ended;
    }
}
