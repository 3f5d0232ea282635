package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Brings events from other threads to a room's door. */
final class Mailbox<U, D> implements RoomHandle {
    /** Posted events and unfinished work together. */
    private static final int MAX_WAITING = 10_000;

    private final RoomHost<U, D> host;
    private final Executor workers;
    private final AtomicInteger waiting = new AtomicInteger();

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
        if (host.isClosed() || !reserve()) {
            return false;
        }
        deliver(event, () -> {});
        return true;
    }

    @Override
    public void close(String reason) {
        host.loop.execute(() -> host.close(Reason.Code.ROOM_CLOSED.because(reason)));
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
                    Optional<Seat<U, D>> seat = host.seats.of(member);
                    seat.ifPresent(found -> found.member.kick(reason));
                    return seat.isPresent();
                },
                host.loop);
    }

    void offload(String name, Callable<?> work, @Nullable Consumer<String> reject) {
        if (!reserve()) {
            host.door.enterSoon(new Input.Event<>(new WorkFailed(name, "too much work is waiting")));
            if (reject != null) {
                reject.accept("the room is too busy");
            }
            return;
        }
        try {
            workers.execute(() -> run(name, work, reject));
        } catch (RejectedExecutionException e) {
            failed(name, e, reject);
        }
    }

    private void run(String name, Callable<?> work, @Nullable Consumer<String> reject) {
        try {
            Object result = work.call();
            if (result == null) {
                waiting.decrementAndGet();
            } else {
                deliver(result, () -> {});
            }
        } catch (Throwable failure) {
            failed(name, failure, reject);
        }
    }

    private void failed(String name, Throwable failure, @Nullable Consumer<String> reject) {
        deliver(new WorkFailed(name, Causes.describe(failure)), () -> {
            if (reject != null) {
                reject.accept(failure instanceof Refusal ? String.valueOf(failure.getMessage()) : "the handler failed");
            }
            if (!(failure instanceof Refusal)) {
                host.log.error(name + " failed", failure);
            }
        });
    }

    private boolean reserve() {
        return waiting.getAndUpdate(count -> Math.min(count + 1, MAX_WAITING)) < MAX_WAITING;
    }

    private void deliver(Object event, Runnable first) {
        host.loop.execute(() -> {
            waiting.decrementAndGet();
            first.run();
            if (!host.isClosed()) {
                host.enter(new Input.Event<>(event));
            }
        });
    }
}
