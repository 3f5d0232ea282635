package dev.statewire.room.runtime;

import dev.statewire.session.Reason;
import dev.statewire.transport.Loop;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A room's thread and clock, and whether the room still runs on them. */
public final class RoomLoop implements Loop {
    private final Loop thread;
    private final LongConsumer beforeServing;
    private long openedNs;
    private long ageNs;
    private boolean moved;

    /** Null while the room runs. */
    private volatile @Nullable Reason ended;

    /** @param beforeServing is given the time, and may end the room */
    RoomLoop(Loop thread, LongConsumer beforeServing) {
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

    /** Goes on from this age. */
    public void restoreAge(long savedNs) {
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
        if (ended == null) {
            beforeServing.accept(nowNs);
        }
        return ended == null;
    }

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
