package dev.statewire.room.runtime;

import static java.util.Objects.requireNonNull;

import dev.statewire.internal.Causes;
import dev.statewire.room.Ticket;
import dev.statewire.room.WorkFailed;
import dev.statewire.session.Refusal;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Brings events from other threads to a room: those that are posted, and the results of offloaded work. */
public final class Mailbox {
    /** Posted events and unfinished work together. */
    private static final int MAX_WAITING = 10_000;

    /**
     * Offloaded work.
     *
     * @param ticket the request to reject if it fails; null for none
     */
    public record Work(long number, String name, @Nullable Ticket<?> ticket) {}

    private final RoomLoop loop;
    private final InputQueue inputs;
    private final Members members;
    private final RoomLog log;
    private final Executor workers;
    private final Runnable onWorkEnded;
    private final AtomicInteger waiting = new AtomicInteger();

    /** Used on the room's thread, like the count. */
    private final TrackedMap<Long, Work> unfinished = new TrackedMap<>();

    /** Its monitor guards it, and the flag. */
    private final Queue<Object> posted = new ArrayDeque<>(0);

    private boolean sealed;
    private long offloads;

    Mailbox(RoomLoop loop, InputQueue inputs, Members members, RoomLog log, Executor workers, Runnable onWorkEnded) {
        this.loop = loop;
        this.inputs = inputs;
        this.members = members;
        this.log = log;
        this.workers = workers;
        this.onWorkEnded = onWorkEnded;
    }

    boolean post(Object event) {
        synchronized (posted) {
            if (sealed || loop.hasEnded() || !reserve()) {
                return false;
            }
            posted.add(requireNonNull(event));
        }
        loop.execute(() -> {
            loop.serves();
            deliverPosted();
        });
        return true;
    }

    /** Says whether there was one. */
    private boolean deliverPosted() {
        Object event;
        synchronized (posted) {
            event = posted.poll();
        }
        if (event != null) {
            waiting.decrementAndGet();
            deliver(event);
        }
        return event != null;
    }

    private void deliver(@Nullable Object event) {
        if (event != null && !loop.hasEnded()) {
            inputs.addNow(new Input.Event(event));
        }
    }

    /** Takes no more events, and gives the room those that it has taken, so that they count in its last checkpoint. */
    void seal() {
        synchronized (posted) {
            sealed = true;
        }
        while (deliverPosted()) {
            // Each pass is an event.
        }
    }

    public void offload(String name, Callable<?> task, @Nullable Ticket<?> ticket) {
        Work work = new Work(++offloads, name, ticket);
        if (!reserve()) {
            inputs.addLater(new Input.Event(new WorkFailed(name, "too much work is waiting")));
            reject(work, "the room is too busy");
            return;
        }
        unfinished.put(work.number(), work);
        try {
            workers.execute(() -> run(work, task));
        } catch (RejectedExecutionException e) {
            failed(work, e);
        }
    }

    /** By its number. */
    public TrackedMap<Long, Work> unfinished() {
        return unfinished;
    }

    /** For work that another run of the room began. */
    public void interrupted(Work work) {
        reject(work, "the room moved before the work came back");
        deliver(new WorkFailed(work.name(), "the room moved before it came back"));
    }

    private void run(Work work, Callable<?> task) {
        try {
            finish(work, task.call(), () -> {});
        } catch (Throwable failure) {
            failed(work, failure);
        }
    }

    private void failed(Work work, Throwable failure) {
        finish(work, new WorkFailed(work.name(), Causes.describe(failure)), () -> {
            reject(work, failure instanceof Refusal ? String.valueOf(failure.getMessage()) : "the handler failed");
            if (!(failure instanceof Refusal)) {
                log.error(work.name() + " failed", failure);
            }
        });
    }

    private void finish(Work work, @Nullable Object event, Runnable first) {
        loop.execute(() -> {
            waiting.decrementAndGet();
            loop.serves();
            unfinished.remove(work.number());
            first.run();
            onWorkEnded.run();
            deliver(event);
        });
    }

    private void reject(Work work, String reason) {
        Ticket<?> ticket = work.ticket();
        if (ticket != null) {
            members.find(ticket).ifPresent(seat -> seat.reject(ticket.request(), reason));
        }
    }

    private boolean reserve() {
        return waiting.getAndUpdate(count -> Math.min(count + 1, MAX_WAITING)) < MAX_WAITING;
    }
}
