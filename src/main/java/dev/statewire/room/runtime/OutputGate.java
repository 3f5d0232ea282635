package dev.statewire.room.runtime;

import dev.statewire.room.Limits;
import java.util.ArrayList;
import java.util.List;

/**
 * Holds back what a room wants to tell, until all that led to it is stored. In a room that is not saved it stands open.
 * Used on the room's thread.
 */
public final class OutputGate {
    /** Past this, a client who adds to what waits is not read until a commit is stored. */
    private static final long MAX_BACKLOG_BYTES = 1 << 20;

    /** Past this, nobody new is let in until then. */
    private static final int MAX_WAITERS = 10_000;

    /** Something that follows a commit. */
    @FunctionalInterface
    public interface Waiter {
        /** The commit is stored. */
        void release();

        /** This server will not store it. */
        default void abandon() {}
    }

    private enum State {
        OPEN,
        HOLDING,
        ABANDONED
    }

    private final Runnable onRequest;
    private final long maxBacklogBytes;
    private State state = State.OPEN;

    /** Those who wait for the commit that is under way, and those who wait for the next. */
    private List<Waiter> forThis = new ArrayList<>(0);

    private final List<Waiter> forNext = new ArrayList<>(0);
    private long bytesInThis;
    private long bytesInNext;

    /** @param onRequest hears that something waits for a commit which has not begun */
    OutputGate(Limits limits, Runnable onRequest) {
        this.onRequest = onRequest;
        this.maxBacklogBytes = Math.min(MAX_BACKLOG_BYTES, limits.sessionBufferBytes() / 4);
    }

    /** Before the room is set up. */
    public void hold() {
        state = State.HOLDING;
    }

    public boolean holds() {
        return state != State.OPEN;
    }

    /** Asks for a commit, for something that waits by itself and takes so many bytes meanwhile. */
    public void request(int bytes) {
        if (state == State.HOLDING) {
            bytesInNext += bytes;
            onRequest.run();
        }
    }

    /** Releases the waiter when all that has happened so far, and the rest of the running input, is stored. */
    public void await(Waiter waiter) {
        switch (state) {
            case OPEN -> waiter.release();
            case ABANDONED -> waiter.abandon();
            case HOLDING -> {
                forNext.add(waiter);
                onRequest.run();
            }
        }
    }

    /** The size of the messages, both ways, that wait. */
    public long backlogBytes() {
        return bytesInThis + bytesInNext;
    }

    /** Whether senders should pause. */
    public boolean isFull() {
        return backlogBytes() > maxBacklogBytes;
    }

    /** Whether joins should wait. */
    public boolean isCrowded() {
        return forNext.size() > MAX_WAITERS;
    }

    /** A commit has captured the room. All who have waited so far wait for it, and so do these. */
    public void captured(List<Waiter> more) {
        forThis.addAll(more);
        forThis.addAll(forNext);
        forNext.clear();
        bytesInThis += bytesInNext;
        bytesInNext = 0;
    }

    /** All that was captured is stored. */
    public void committed() {
        bytesInThis = 0;
        take().forEach(Waiter::release);
    }

    /** The room has ended here, and the store knows all of it. */
    public void open() {
        state = State.OPEN;
        captured(List.of());
        committed();
    }

    /** The room has ended here, and the store will hear no more. */
    public void abandon() {
        state = State.ABANDONED;
        captured(List.of());
        take().forEach(Waiter::abandon);
    }

    private List<Waiter> take() {
        List<Waiter> taken = forThis;
        forThis = new ArrayList<>(0);
        return taken;
    }
}
