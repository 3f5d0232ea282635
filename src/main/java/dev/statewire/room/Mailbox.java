package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.session.Reason;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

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

    void offload(String name, Callable<?> work) {
        if (!reserve()) {
            host.door.enterSoon(new Input.Event<>(new WorkFailed(name, "too much work is waiting")));
            return;
        }
        try {
            workers.execute(() -> run(name, work));
        } catch (RejectedExecutionException e) {
            failed(name, e);
        }
    }

    private void run(String name, Callable<?> work) {
        try {
            Object result = work.call();
            if (result == null) {
                waiting.decrementAndGet();
            } else {
                deliver(result, () -> {});
            }
        } catch (Throwable failure) {
            failed(name, failure);
        }
    }

    private void failed(String name, Throwable failure) {
        deliver(new WorkFailed(name, Causes.describe(failure)), () -> host.log.error(name + " failed", failure));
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
