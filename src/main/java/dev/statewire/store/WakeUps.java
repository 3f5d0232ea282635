package dev.statewire.store;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.Alarm;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;

/** Tells a server of its sleeping rooms as their times come. It holds none of them. Used on the disk's thread. */
final class WakeUps {
    private static final System.Logger LOG = System.getLogger("dev.statewire.store");
    private static final int BATCH = 2000;

    /** How soon a room that was due is named again, if it has not woken. */
    private static final long RETRY_MS = 1000;

    /** The wall clock can be set, so it is read at least this often while any room sleeps. */
    private static final long MAX_WAIT_MS = 60_000;

    private final RoomStorage storage;
    private final Loop disk;
    private final InstantSource clock;
    private final Set<String> endpoints;
    private final RoomStore.Listener listener;
    private final Alarm alarm;
    private boolean stopped;
    private boolean failing;

    WakeUps(RoomStorage storage, Loop disk, InstantSource clock, Set<String> endpoints, RoomStore.Listener listener) {
        this.storage = storage;
        this.disk = disk;
        this.clock = clock;
        this.endpoints = endpoints;
        this.listener = listener;
        this.alarm = new Alarm(disk, this::look);
    }

    /** One whose time has passed may have found the server full, and would again at once. */
    void fellAsleep(long wakeAtMs) {
        long nowMs = clock.millis();
        lookBy(wakeAtMs > nowMs ? wakeAtMs : nowMs + RETRY_MS);
    }

    void lookBy(long timeMs) {
        if (!stopped) {
            alarm.ringBy(disk.nowNs() + Math.min(MAX_WAIT_MS, Math.max(0, timeMs - clock.millis())) * 1_000_000);
        }
    }

    private void look() {
        long nowMs = clock.millis();
        try {
            for (String endpoint : endpoints) {
                List<Address> due = storage.waking(endpoint, RoomStorage.AWAKE + 1, nowMs, BATCH);
                storage.nextWakeMs(endpoint, nowMs).ifPresent(this::lookBy);
                if (!due.isEmpty()) {
                    lookBy(nowMs + RETRY_MS);
                    listener.onDue(due);
                }
            }
            failing = false;
        } catch (IOException unreadable) {
            if (!failing) {
                LOG.log(
                        Level.WARNING,
                        Text.escaped("The store cannot say which rooms are to wake: " + Causes.describe(unreadable)));
            }
            failing = true;
            lookBy(nowMs + RETRY_MS);
        }
    }

    void stop() {
        stopped = true;
        alarm.cancel();
    }
}
