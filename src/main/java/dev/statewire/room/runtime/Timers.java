package dev.statewire.room.runtime;

import dev.statewire.transport.internal.Alarm;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A room's named timers and its tick, behind one alarm. Times are the room's age. */
public final class Timers {
    private static final long SECOND_NS = 1_000_000_000;
    private static final int MAX_RATE = 1000;

    /** How often a room with an alarm looks whether the wall clock has been set. */
    private static final long CLOCK_CHECK_NS = 60 * SECOND_NS;

    /** After a longer stall the tick goes on from now, so that catching up cannot cause the next stall. */
    private static final int MAX_LATE_TICKS = 8;

    /** An alarm has its wall-clock time {@code at}. Any other timer counts only while the room runs. */
    public record Timer(String name, long dueNs, @Nullable Instant at, long order, Object data) {}

    private final RoomLoop loop;
    private final InputQueue inputs;
    private final Runnable beforeTick;
    private final Alarm alarm;
    private final TrackedMap<String, Timer> byName = new TrackedMap<>();
    private final TreeSet<Timer> byTime =
            new TreeSet<>(Comparator.comparingLong(Timer::dueNs).thenComparingLong(Timer::order));
    private long order;

    /** What the alarms' ages were worked out from; null until one is set. */
    private @Nullable Instant origin;

    /** 0 without a tick. */
    private long tickNs;

    private long nextTickNs = Alarm.NEVER;

    Timers(RoomLoop loop, InputQueue inputs, Runnable beforeTick) {
        this.loop = loop;
        this.inputs = inputs;
        this.beforeTick = beforeTick;
        this.alarm = new Alarm(loop, this::ring);
    }

    public void tickAt(int perSecond) {
        if (perSecond < 1 || perSecond > MAX_RATE) {
            throw new IllegalArgumentException("a room ticks 1 to " + MAX_RATE + " times a second, not " + perSecond);
        } else if (tickNs == 0) {
            tickNs = SECOND_NS / perSecond;
            nextTickNs = loop.ageNs() + tickNs;
            arm();
        } else if (tickNs != SECOND_NS / perSecond) {
            throw new IllegalStateException("this room already ticks at another rate");
        }
    }

    /** An alarm is due {@code at} its time, whatever {@code dueNs} is. */
    public void set(String name, long dueNs, @Nullable Instant at, Object data) {
        cancel(name);
        Timer timer = new Timer(name, at == null ? dueNs : loop.ageAt(at), at, order++, data);
        origin = at == null || origin != null ? origin : loop.origin();
        byName.put(name, timer);
        byTime.add(timer);
        arm();
    }

    public boolean cancel(String name) {
        Timer timer = byName.remove(name);
        return timer != null && byTime.remove(timer);
    }

    /** Ticks a second; 0 without a tick. */
    public int tickRate() {
        return tickNs == 0 ? 0 : (int) (SECOND_NS / tickNs);
    }

    /** By the loop's clock. */
    public long nextTickAtNs() {
        return tickNs == 0 ? Long.MIN_VALUE : loop.timeAtAge(nextTickNs);
    }

    public Optional<Object> dataOf(String name) {
        return Optional.ofNullable(byName.get(name)).map(Timer::data);
    }

    /** In the order in which they are due. */
    public List<Timer> all() {
        return List.copyOf(byTime);
    }

    /** In the order in which they were set. */
    public TrackedMap<String, Timer> byName() {
        return byName;
    }

    Optional<Instant> nextAlarm() {
        return byTime.stream().flatMap(timer -> Stream.ofNullable(timer.at())).findFirst();
    }

    public boolean isEmpty() {
        return byTime.isEmpty();
    }

    public void clear() {
        byName.clear();
        byTime.clear();
    }

    void stop() {
        alarm.cancel();
    }

    private long nextNs() {
        return Math.min(
                nextTickNs, byTime.isEmpty() ? Alarm.NEVER : byTime.first().dueNs());
    }

    private void arm() {
        if (!loop.hasEnded() && nextNs() != Alarm.NEVER) {
            alarm.ringBy(
                    Math.min(loop.timeAtAge(nextNs()), origin == null ? Alarm.NEVER : loop.nowNs() + CLOCK_CHECK_NS));
        }
    }

    private void followWallClock() {
        if (origin != null && !origin.equals(loop.origin())) {
            origin = null;
            byTime.stream()
                    .filter(timer -> timer.at() != null)
                    .toList()
                    .forEach(timer -> set(timer.name(), 0, timer.at(), timer.data()));
        }
    }

    private void ring() {
        if (!loop.serves()) {
            return;
        }
        loop.advance(loop.nowNs());
        followWallClock();
        long nowNs = loop.ageNs();
        if (tickNs > 0 && nowNs - nextTickNs > MAX_LATE_TICKS * tickNs) {
            nextTickNs = nowNs;
        }
        // A timer that is set during this pass waits for the next, even with no delay.
        long setBefore = order;
        while (!loop.hasEnded() && nextNs() <= nowNs) {
            if (nextNs() == nextTickNs) {
                nextTickNs += tickNs;
                beforeTick.run();
                if (!loop.hasEnded()) {
                    inputs.add(new Input.Tick());
                }
            } else if (byTime.first().order() < setBefore) {
                Timer due = byTime.first();
                cancel(due.name());
                inputs.add(new Input.Event(due.data(), due.name()));
            } else {
                break;
            }
        }
        arm();
    }
}
