package dev.statewire.room.runtime;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.Text;
import dev.statewire.internal.Watchdog;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NettyLoop;
import java.lang.System.Logger.Level;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Logs a room's code that holds its thread, which other rooms share. A simulated thread is not watched. */
final class HandlerWatch implements Watchdog.Owner {

    private final Address room;
    private final Duration patience;
    private final LogThrottle throttle;
    private final boolean real;

    /** Null until the room first runs. */
    private @Nullable Watchdog watchdog;

    HandlerWatch(Address room, Loop thread, RoomDefinition definition) {
        this.room = room;
        this.patience = definition.limits().handlerTime();
        this.throttle = definition.logs().blocked();
        this.real = thread instanceof NettyLoop;
    }

    /** For the room's code that is no input, under this name. */
    void run(String what, Runnable code) {
        begin(what);
        try {
            code.run();
        } finally {
            end();
        }
    }

    void begin(Object input) {
        if (real) {
            if (watchdog == null) {
                watchdog = Watchdog.ofCurrentThread();
            }
            watchdog.begin(this, input);
        }
    }

    void end() {
        if (watchdog != null) {
            watchdog.end();
        }
    }

    @Override
    public Duration patience() {
        return patience;
    }

    @Override
    public void onBlocked(Object task, Duration held, Throwable where) {
        String what = task instanceof Input input ? "the handler of " + input.describe() : task.toString();
        String line = "Room " + room + ": " + what + " has held its thread for " + held.toMillis()
                + " ms, and other rooms wait with it. Give slow work to room.offload or room.effect";
        throttle.admit().ifPresent(more -> RoomLog.LOG.log(Level.WARNING, Text.escaped(line) + more, where));
    }
}
