package dev.statewire.room.persistence;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.internal.Causes;
import dev.statewire.room.runtime.InputQueue;
import dev.statewire.room.runtime.Metrics;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.Timers;
import dev.statewire.transport.internal.Alarm;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides when one room is saved: at most once for each interval, one write at a time, and only after a change. */
public final class CheckpointScheduler {
    /** Past this much from one client the interval is not waited for, since the client holds all that is unsaved. */
    private static final int URGENT_BYTES = 1 << 20;

    /** How far the clock of a room with a tick or timers can go back, though nothing else has changed. */
    private static final long MAX_UNSAVED_AGE_NS = 30_000_000_000L;

    private final RoomLoop loop;
    private final InputQueue inputs;
    private final Timers timers;
    private final CheckpointWriter writer;
    private final CheckpointSink sink;
    private final long intervalNs;
    private final Metrics metrics;
    private final RoomLog log;
    private final Alarm alarm;
    private boolean changed;
    private boolean ticked;
    private long dueNs = Long.MIN_VALUE;
    private long savedAtNs;
    private CheckpointWriter.@Nullable Fingerprint saved;

    /** Null unless a write is under way. It never fails. */
    private @Nullable CompletableFuture<Void> writing;

    CheckpointScheduler(
            RoomLoop loop,
            InputQueue inputs,
            Timers timers,
            CheckpointWriter writer,
            CheckpointSink sink,
            Duration interval,
            Metrics metrics,
            RoomLog log) {
        this.loop = loop;
        this.inputs = inputs;
        this.timers = timers;
        this.writer = writer;
        this.sink = sink;
        this.intervalNs = interval.toNanos();
        this.metrics = metrics;
        this.log = log;
        this.alarm = new Alarm(loop, this::ring);
    }

    void changed() {
        if (!changed) {
            changed = true;
            arm();
        }
    }

    /** A tick may have changed nothing, which the next look finds out. */
    void ticked() {
        if (!ticked) {
            ticked = true;
            arm();
        }
    }

    void received(long unsavedBytes) {
        changed();
        if (unsavedBytes > URGENT_BYTES) {
            hurry();
        }
    }

    /** Saves without waiting for the interval. */
    void hurry() {
        changed = true;
        dueNs = Long.MIN_VALUE;
        arm();
    }

    private void arm() {
        if (!sink.saves() || loop.hasEnded() || writing != null) {
            return;
        } else if (changed || ticked) {
            alarm.ringBy(Math.max(dueNs, loop.nowNs()));
        } else if (!timers.isEmpty()) {
            alarm.ringBy(savedAtNs + MAX_UNSAVED_AGE_NS);
        }
    }

    private void ring() {
        long nowNs = loop.nowNs();
        if (!loop.serves(nowNs)) {
            return;
        }
        loop.advance(nowNs);
        inputs.drain();
        if (inputs.isIdle() && !loop.hasEnded() && writing == null) {
            dueNs = nowNs + intervalNs;
            try {
                boolean wanted = changed || nowNs - savedAtNs >= MAX_UNSAVED_AGE_NS;
                Optional<CheckpointWriter.Capture> capture = writer.captureUnless(wanted ? null : saved);
                changed = ticked = false;
                capture.ifPresent(room -> write(room, nowNs));
            } catch (RuntimeException unwritable) {
                failed(unwritable);
            }
        }
        arm();
    }

    private void write(CheckpointWriter.Capture capture, long nowNs) {
        saved = capture.fingerprint();
        savedAtNs = nowNs;
        writing = CompletableFuture.supplyAsync(capture.body(), sink.executor())
                .thenCompose(body -> sink.save(body, capture.members()))
                .whenCompleteAsync((done, failure) -> written(capture, failure), loop)
                .exceptionallyCompose(reported -> CompletableFuture.allOf());
    }

    private void written(CheckpointWriter.Capture capture, @Nullable Throwable failure) {
        writing = null;
        if (failure != null) {
            failed(failure);
        } else {
            metrics.checkpoints.increment();
            capture.onSaved().run();
        }
        arm();
    }

    private void failed(Throwable failure) {
        changed = true;
        metrics.failedCheckpoints.increment();
        log.warn("it could not be saved: " + Causes.describe(failure));
    }

    /** For a room that is ending. Completes when no write is under way. */
    public CompletableFuture<Void> stop() {
        alarm.cancel();
        return writing == null ? CompletableFuture.allOf() : writing;
    }

    /** Stops, and gives the body of a checkpoint of the room as it is now; fails if inputs are still waiting. */
    public CompletableFuture<byte[]> last() {
        CompletableFuture<Void> idle = stop();
        try {
            if (!inputs.isIdle()) {
                throw new IllegalStateException("its handlers keep causing inputs");
            }
            Supplier<byte[]> body = writer.captureUnless(null).orElseThrow().body();
            return idle.thenApplyAsync(none -> body.get(), sink.executor());
        } catch (RuntimeException unwritable) {
            return idle.thenCompose(none -> failedFuture(unwritable));
        }
    }
}
