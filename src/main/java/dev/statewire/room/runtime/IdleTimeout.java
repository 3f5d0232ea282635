package dev.statewire.room.runtime;

import dev.statewire.room.RoomType;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.internal.Alarm;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Ends a room that has been empty for as long as its type keeps it, or has it sleep until then. */
public final class IdleTimeout {
    /** How often a room that is empty, and has work on other threads, looks whether that is done. */
    private static final long BUSY_POLL_NS = 250_000_000;

    /** What a room that has never had a member counts as empty since. So it is not kept, and a refused join leaves nothing. */
    static final Instant ALWAYS = Instant.MIN;

    private final RoomLoop loop;
    private final Reservations reservations;
    private final RoomType<?, ?> type;
    private final OutputGate gate;
    private final Predicate<Boolean> isBusy;
    private final Runnable sleep;
    private final Consumer<Reason> close;
    private final Alarm alarm;

    /** How long it waits for someone who has asked for it, and may never arrive. */
    private final Duration forFirst;

    private long keptUntilNs = Long.MIN_VALUE;

    /** When its last member left; null while it has one. */
    private @Nullable Instant emptySince;

    /** @param isBusy is told whether the room would sleep, and not close */
    IdleTimeout(
            RoomLoop loop,
            Reservations reservations,
            RoomDefinition definition,
            OutputGate gate,
            Predicate<Boolean> isBusy,
            Runnable sleep,
            Consumer<Reason> close) {
        this.loop = loop;
        this.reservations = reservations;
        this.type = definition.type();
        this.forFirst = definition.limits().handshakeTimeout();
        this.gate = gate;
        this.isBusy = isBusy;
        this.sleep = sleep;
        this.close = close;
        this.alarm = new Alarm(loop, this::ring);
    }

    /** @param inAnyCase how long it stays, whoever comes and goes, unless it had been empty before */
    void start(Duration inAnyCase) {
        Duration awake = RoomLoop.bounded(type.keepEmpty());
        if (emptySince != null && !emptySince.equals(ALWAYS) && sleeps()) {
            awake = awake.minus(Duration.between(emptySince, loop.wallClock()));
        } else {
            emptySince = emptySince == null && reservations.hasNobody() ? loop.wallClock() : emptySince;
            keptUntilNs = loop.after(inAnyCase);
        }
        alarm.ringBy(Math.max(loop.after(forFirst), loop.after(awake)));
    }

    private boolean sleeps() {
        return type.keepAsleep().compareTo(Duration.ZERO) > 0;
    }

    /** The room has taken a member. */
    public void occupied() {
        emptySince = null;
    }

    /** A call may have brought what is worth keeping, and one that has woken the room may be followed by more. */
    public void called() {
        emptySince = ALWAYS.equals(emptySince) ? loop.wallClock() : emptySince;
        if (sleeps()) {
            reservations.want();
        }
    }

    /** Gives a reservation back, and begins to wait if it was the last. */
    public void release(MemberProfile who) {
        release(() -> reservations.release(who.id(), who.spectator()));
    }

    /** @param giveBack says whether it has left the room empty */
    void release(BooleanSupplier giveBack) {
        if (giveBack.getAsBoolean()) {
            if (emptySince == null) { // Its members have come back and left, so others have had their time to come too.
                keptUntilNs = Long.MIN_VALUE;
            }
            emptySince = Objects.requireNonNullElseGet(emptySince, loop::wallClock);
            alarm.cancel();
            alarm.ringBy(loop.after(type.keepEmpty()));
        }
    }

    public @Nullable Instant emptySince() {
        return emptySince;
    }

    public void restore(@Nullable Instant saved) {
        emptySince = saved;
    }

    /** When a room that sleeps is to close. */
    Instant expiry() {
        Instant since = Objects.requireNonNullElseGet(emptySince, loop::wallClock);
        return since.plus(RoomLoop.bounded(type.keepEmpty())).plus(RoomLoop.bounded(type.keepAsleep()));
    }

    void stop() {
        alarm.cancel();
    }

    private void ring() {
        if (!loop.serves() || !reservations.isUnused()) {
            return;
        }
        Duration left = sleeps() ? Duration.between(loop.wallClock(), expiry()) : Duration.ZERO;
        boolean kept = left.compareTo(Duration.ZERO) > 0;
        if (loop.nowNs() < keptUntilNs) {
            alarm.ringBy(keptUntilNs);
        } else if (kept && !gate.holds()) { // With no store to sleep in, it stays as it is.
            alarm.ringBy(loop.after(left));
        } else if (isBusy.test(kept)) {
            alarm.ringBy(loop.nowNs() + BUSY_POLL_NS);
        } else if (!reservations.closeIfUnused()) {
            alarm.ringBy(loop.after(forFirst));
        } else if (kept) {
            sleep.run();
        } else {
            close.accept(Code.ROOM_CLOSED.because("it is empty"));
        }
    }
}
