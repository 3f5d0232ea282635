package dev.statewire.room.runtime;

import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.internal.Alarm;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Closes a room that has been empty for as long as its type keeps it. */
public final class IdleTimeout {
    private final RoomLoop loop;
    private final Reservations reservations;
    private final Supplier<Duration> keepEmpty;
    private final Consumer<Reason> close;
    private final Alarm alarm;
    private long keptUntilNs = Long.MIN_VALUE;

    IdleTimeout(RoomLoop loop, Reservations reservations, Supplier<Duration> keepEmpty, Consumer<Reason> close) {
        this.loop = loop;
        this.reservations = reservations;
        this.keepEmpty = keepEmpty;
        this.close = close;
        this.alarm = new Alarm(loop, this::ring);
    }

    /**
     * @param forFirst how long the room waits for its first member, at least
     * @param inAnyCase how long it stays, whoever comes and goes
     */
    void start(Duration forFirst, Duration inAnyCase) {
        keptUntilNs = loop.nowNs() + inAnyCase.toNanos();
        alarm.ringBy(loop.nowNs() + Math.max(keepEmpty.get().toNanos(), forFirst.toNanos()));
    }

    /** Gives a reservation back, and begins to wait if it was the last. */
    public void release(String id) {
        if (reservations.release(id)) {
            alarm.cancel();
            alarm.ringBy(loop.nowNs() + keepEmpty.get().toNanos());
        }
    }

    void stop() {
        alarm.cancel();
    }

    private void ring() {
        if (loop.nowNs() < keptUntilNs) {
            alarm.ringBy(keptUntilNs);
        } else if (loop.serves() && reservations.closeIfEmpty()) {
            close.accept(Code.ROOM_CLOSED.because("it is empty"));
        }
    }
}
