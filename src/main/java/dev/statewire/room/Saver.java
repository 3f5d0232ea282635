package dev.statewire.room;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.room.SavedRoom.SavedSession;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.session.internal.SessionState;
import dev.statewire.store.Checkpoint;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.world.Worlds;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes one room's checkpoints: at most one for each interval, one at a time, and only after a change. */
final class Saver<U, D> {
    /** Past this much from one client the interval is not waited for, since the client holds all that is unsaved. */
    static final int URGENT_BYTES = 1 << 20;

    /** How far the clock of a room with a tick or timers can go back, though nothing else has changed. */
    private static final long MAX_UNSAVED_AGE_NS = 30_000_000_000L;

    /** What a tick can change with no other input and no message. */
    private record Mark(long writes, ByteBuffer objects, List<?> timers, List<?> world, boolean open) {}

    private record Capture(Supplier<SavedRoom> room, Map<SessionSeat<?, ?>, SessionState> sessions, int members) {}

    private final RoomHost<U, D> host;
    private final boolean enabled;
    private final long intervalNs;
    private final Alarm alarm;

    private boolean changed;
    private boolean ticked;
    private boolean stopped;
    private long dueNs = Long.MIN_VALUE;
    private long savedAtNs;
    private @Nullable Mark saved;

    /** Null unless a write is under way. It never fails. */
    private @Nullable CompletableFuture<Void> writing;

    Saver(RoomHost<U, D> host) {
        this.host = host;
        this.enabled = host.tenure.store().saves();
        this.intervalNs = host.shared.checkpointInterval().toNanos();
        this.alarm = new Alarm(host.loop, this::ring);
    }

    boolean isEnabled() {
        return enabled;
    }

    void changed() {
        if (!changed) {
            changed = true;
            arm();
        }
    }

    void ticked() {
        if (!ticked) {
            ticked = true;
            arm();
        }
    }

    /** Saves without waiting for the interval. */
    void hurry() {
        changed = true;
        dueNs = Long.MIN_VALUE;
        arm();
    }

    private void arm() {
        if (!enabled || stopped || writing != null) {
            return;
        } else if (changed || ticked) {
            alarm.ringBy(Math.max(dueNs, host.loop.nowNs()));
        } else if (!host.timers.all().isEmpty()) {
            alarm.ringBy(savedAtNs + MAX_UNSAVED_AGE_NS);
        }
    }

    private void ring() {
        long nowNs = host.loop.nowNs();
        if (!host.serves(nowNs)) {
            return;
        }
        host.door.advance(nowNs);
        if (host.door.settle() && !stopped && writing == null) {
            dueNs = nowNs + intervalNs;
            try {
                saveIfChanged(nowNs);
            } catch (RuntimeException unwritable) {
                failed(unwritable);
            }
        }
        arm();
    }

    private void saveIfChanged(long nowNs) {
        Archivist.Capture room = host.archivist.capture(null);
        List<Long> timers = host.timers.all().stream().map(Timers.Timer::order).toList();
        Mark now = new Mark(
                host.world.store.writes, room.changeable(), timers, Worlds.settings(host.world.world), host.open);
        boolean wanted = changed || !now.equals(saved) || nowNs - savedAtNs >= MAX_UNSAVED_AGE_NS;
        changed = ticked = false;
        if (!wanted) {
            room.discard().run();
        } else {
            Capture capture = capture(room);
            saved = now;
            savedAtNs = nowNs;
            writing = encode(capture, false)
                    .thenCompose(checkpoint ->
                            host.tenure.store().save(host.tenure.lease(), checkpoint.toBytes(), capture.members()))
                    .whenCompleteAsync((done, failure) -> written(capture, failure), host.loop)
                    .exceptionallyCompose(reported -> CompletableFuture.allOf());
        }
    }

    private void written(Capture capture, @Nullable Throwable failure) {
        writing = null;
        if (failure != null) {
            failed(failure);
        } else {
            host.served.counters().checkpoints.increment();
            capture.sessions().forEach((seat, state) -> seat.session.markSaved(state));
        }
        arm();
    }

    private void failed(Throwable failure) {
        changed = true;
        host.served.counters().failedCheckpoints.increment();
        host.log.warn("it could not be saved: " + Causes.describe(failure));
    }

    private Capture capture(Archivist.Capture room) {
        FrameTable table = new FrameTable(List.of());
        Map<Long, SavedSession> sessions = new LinkedHashMap<>();
        Map<SessionSeat<?, ?>, SessionState> unsaved = new LinkedHashMap<>();
        for (Seat<U, D> any : host.seats.all()) {
            if (any instanceof SessionSeat<U, D> seat) {
                SavedSession session = seat.save(table);
                sessions.put(seat.number, session);
                if (!session.state().received().isEmpty()) {
                    unsaved.put(seat, session.state());
                }
            }
        }
        String release = host.releases.signature();
        boolean open = host.open;
        boolean pinned = host.pinned;
        List<SavedRoom.Setback> setbacks = host.seats.setbacks;
        List<Mailbox.Work> work = host.mailbox.unfinished();
        return new Capture(
                () -> new SavedRoom(
                        host.tenure.epoch(),
                        room.finish().get(),
                        release,
                        open,
                        pinned,
                        setbacks,
                        sessions,
                        table.frames(),
                        work),
                unsaved,
                host.seats.all().size());
    }

    private CompletableFuture<Checkpoint> encode(Capture capture, boolean last) {
        return CompletableFuture.supplyAsync(
                () -> host.tenure.checkpoint(last, capture.room().get().toBytes()),
                host.tenure.store().executor());
    }

    /** Saves no more. Completes when no write is under way. */
    CompletableFuture<Void> stop() {
        stopped = true;
        alarm.cancel();
        return writing == null ? CompletableFuture.allOf() : writing;
    }

    /** Stops, and captures the room as it is now; fails if inputs are still waiting. */
    CompletableFuture<Checkpoint> last() {
        CompletableFuture<Void> idle = stop();
        try {
            if (!host.door.isIdle()) {
                throw new IllegalStateException("its handlers keep causing inputs");
            }
            Capture capture = capture(host.archivist.capture(null));
            return idle.thenCompose(none -> encode(capture, true));
        } catch (RuntimeException unwritable) {
            return idle.thenCompose(none -> failedFuture(unwritable));
        }
    }
}
