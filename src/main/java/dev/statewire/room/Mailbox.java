package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Brings events from other threads to a room's door. */
final class Mailbox<U, D> implements RoomHandle {
    /** Posted events and unfinished work together. */
    private static final int MAX_WAITING = 10_000;

    /**
     * Offloaded work.
     *
     * @param ticket the request to reject if it fails; null for none
     */
    record Work(long number, String name, @Nullable Ticket<?> ticket) {}

    private final RoomHost<U, D> host;
    private final Executor workers;
    private final AtomicInteger waiting = new AtomicInteger();

    /** Used on the room's thread, like the count. */
    private final Set<Work> unfinished = new LinkedHashSet<>();

    /** Its monitor guards it, and the flag. */
    private final Queue<Object> posted = new ArrayDeque<>(0);

    private boolean sealed;
    private long offloads;

    Mailbox(RoomHost<U, D> host, Executor workers) {
        this.host = host;
        this.workers = workers;
    }

    @Override
    public Address address() {
        return host.address;
    }

    @Override
    public boolean post(Object event) {
        synchronized (posted) {
            if (sealed || host.isClosed() || !reserve()) {
                return false;
            }
            posted.add(Objects.requireNonNull(event));
        }
        host.loop.execute(() -> {
            host.serves(host.loop.nowNs());
            enterPosted();
        });
        return true;
    }

    /** Says whether there was one. */
    private boolean enterPosted() {
        Object event;
        synchronized (posted) {
            event = posted.poll();
        }
        if (event != null) {
            waiting.decrementAndGet();
            if (!host.isClosed()) {
                host.enter(new Input.Event<>(event));
            }
        }
        return event != null;
    }

    /** Takes no more events, and gives the room those that it has taken, so that they count in its last checkpoint. */
    void seal() {
        synchronized (posted) {
            sealed = true;
        }
        while (enterPosted()) {
            // Each pass is an event.
        }
    }

    @Override
    public void close(String reason) {
        host.loop.execute(() -> {
            if (host.serves(host.loop.nowNs())) {
                host.close(Reason.Code.ROOM_CLOSED.because(reason));
            }
        });
    }

    @Override
    public CompletableFuture<Recording> record() {
        return CompletableFuture.completedFuture(host.recorder).thenComposeAsync(Recorder::start, host.loop);
    }

    @Override
    public void stopRecording() {
        host.loop.execute(host.recorder::stop);
    }

    @Override
    public int members() {
        return host.directory.seatsTaken(host);
    }

    @Override
    public CompletableFuture<RoomReport> inspect(RoomReport.Query query) {
        return CompletableFuture.supplyAsync(() -> RoomReport.of(host, query), host.loop);
    }

    @Override
    public CompletableFuture<Boolean> kick(String member, String reason) {
        return CompletableFuture.supplyAsync(
                () -> {
                    Optional<Seat<U, D>> seat =
                            host.serves(host.loop.nowNs()) ? host.seats.of(member) : Optional.empty();
                    seat.ifPresent(found -> found.member.kick(reason));
                    return seat.isPresent();
                },
                host.loop);
    }

    void offload(String name, Callable<?> task, @Nullable Ticket<?> ticket) {
        Work work = new Work(++offloads, name, ticket);
        if (!reserve()) {
            host.door.enterSoon(new Input.Event<>(new WorkFailed(name, "too much work is waiting")));
            reject(work, "the room is too busy");
            return;
        }
        unfinished.add(work);
        try {
            workers.execute(() -> run(work, task));
        } catch (RejectedExecutionException e) {
            failed(work, e);
        }
    }

    List<Work> unfinished() {
        return List.copyOf(unfinished);
    }

    /** For work that another run of the room began. */
    void interrupted(Work work) {
        reject(work, "the room moved before the work came back");
        if (!host.isClosed()) {
            host.enter(new Input.Event<>(new WorkFailed(work.name(), "the room moved before it came back")));
        }
    }

    private void run(Work work, Callable<?> task) {
        try {
            deliver(task.call(), () -> unfinished.remove(work));
        } catch (Throwable failure) {
            failed(work, failure);
        }
    }

    private void failed(Work work, Throwable failure) {
        deliver(new WorkFailed(work.name(), Causes.describe(failure)), () -> {
            unfinished.remove(work);
            reject(work, failure instanceof Refusal ? String.valueOf(failure.getMessage()) : "the handler failed");
            if (!(failure instanceof Refusal)) {
                host.log.error(work.name() + " failed", failure);
            }
        });
    }

    private void reject(Work work, String reason) {
        Ticket<?> ticket = work.ticket();
        if (ticket != null) {
            host.seats.sessionOf(ticket).ifPresent(session -> session.reject(ticket.request(), reason));
        }
    }

    private boolean reserve() {
        return waiting.getAndUpdate(count -> Math.min(count + 1, MAX_WAITING)) < MAX_WAITING;
    }

    private void deliver(@Nullable Object event, Runnable first) {
        host.loop.execute(() -> {
            waiting.decrementAndGet();
            boolean serves = host.serves(host.loop.nowNs());
            first.run();
            host.saver.changed();
            if (serves && event != null) {
                host.enter(new Input.Event<>(event));
            }
        });
    }
}
