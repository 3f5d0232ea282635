package dev.statewire.room;

import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;

/** A room's named timers and its tick, behind one alarm. Times are the room's age. */
final class Timers<U, D> {
    private static final long SECOND_NS = 1_000_000_000;
    private static final int MAX_RATE = 1000;

    /** After a longer stall the tick goes on from now, so that catching up cannot cause the next stall. */
    private static final int MAX_LATE_TICKS = 8;

    record Timer(String name, long dueNs, long order, Object data) {}

    private final Loop loop;
    private final RoomHost<U, D> host;
    private final Door<U, D> door;

    private final Alarm alarm;
    private final Map<String, Timer> byName = new HashMap<>();
    private final TreeSet<Timer> byTime =
            new TreeSet<>(Comparator.comparingLong(Timer::dueNs).thenComparingLong(Timer::order));
    private long order;

    /** 0 without a tick. */
    private long tickNs;

    private long nextTickNs = Alarm.NEVER;
    private boolean stopped;

    Timers(RoomHost<U, D> host) {
        this.host = host;
        this.loop = host.loop;
        this.door = host.door;
        this.alarm = new Alarm(loop, this::ring);
    }

    void tickAt(int perSecond) {
        if (perSecond < 1 || perSecond > MAX_RATE) {
            throw new IllegalArgumentException("a room ticks 1 to " + MAX_RATE + " times a second, not " + perSecond);
        } else if (tickNs == 0) {
            tickNs = SECOND_NS / perSecond;
            nextTickNs = door.nowNs() + tickNs;
            arm();
        } else if (tickNs != SECOND_NS / perSecond) {
            throw new IllegalStateException("this room already ticks at another rate");
        }
    }

    void set(String name, long dueNs, Object data) {
        cancel(name);
        Timer timer = new Timer(name, dueNs, order++, data);
        byName.put(name, timer);
        byTime.add(timer);
        arm();
    }

    boolean cancel(String name) {
        Timer timer = byName.remove(name);
        return timer != null && byTime.remove(timer);
    }

    /** Ticks a second; 0 without a tick. */
    int tickRate() {
        return tickNs == 0 ? 0 : (int) (SECOND_NS / tickNs);
    }

    /** By the loop's clock. */
    long nextTickAtNs() {
        return tickNs == 0 ? Long.MIN_VALUE : door.toLoopNs(nextTickNs);
    }

    Optional<Object> dataOf(String name) {
        return Optional.ofNullable(byName.get(name)).map(Timer::data);
    }

    /** In the order in which they are due. */
    List<Timer> all() {
        return List.copyOf(byTime);
    }

    void clear() {
        byName.clear();
        byTime.clear();
    }

    void stop() {
        stopped = true;
        alarm.cancel();
    }

    private long nextNs() {
        return Math.min(
                nextTickNs, byTime.isEmpty() ? Alarm.NEVER : byTime.first().dueNs());
    }

    private void arm() {
        if (!stopped && nextNs() != Alarm.NEVER) {
            alarm.ringBy(door.toLoopNs(nextNs()));
        }
    }

    private void ring() {
        if (!host.serves(loop.nowNs())) {
            return;
        }
        door.advance(loop.nowNs());
        long nowNs = door.nowNs();
        if (tickNs > 0 && nowNs - nextTickNs > MAX_LATE_TICKS * tickNs) {
            nextTickNs = nowNs;
        }
        // A timer that is set during this pass waits for the next, even with no delay.
        long setBefore = order;
        while (!stopped && nextNs() <= nowNs) {
            if (nextNs() == nextTickNs) {
                nextTickNs += tickNs;
                host.releases.admit();
                if (!stopped) {
                    door.enter(new Input.Tick<>());
                }
            } else if (byTime.first().order() < setBefore) {
                Timer due = byTime.first();
                cancel(due.name());
                door.enter(new Input.Event<>(due.data(), due.name()));
            } else {
                break;
            }
        }
        arm();
    }
}
