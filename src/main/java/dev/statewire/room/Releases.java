package dev.statewire.room;

import dev.statewire.replication.ReleaseFrame;
import org.jspecify.annotations.Nullable;

/** The release in force in one room. A new one waits for the boundary between two ticks. */
final class Releases<U, D> {
    private final RoomHost<U, D> host;
    private @Nullable ReleaseFrame applied;
    private @Nullable ReleaseFrame waiting;

    /** Of the last release that the room's code was given, on this server or another. */
    private @Nullable String signature;

    Releases(RoomHost<U, D> host) {
        this.host = host;
    }

    @Nullable
    ReleaseFrame applied() {
        return applied;
    }

    @Nullable
    String signature() {
        return signature;
    }

    void restore(@Nullable String saved) {
        signature = saved;
    }

    /** @param now whether not to wait, as before the first tick */
    void offer(@Nullable ReleaseFrame release, boolean now) {
        waiting = release;
        if (release != null && release.signature().equals(signature)) {
            waiting = null;
            apply(release);
        }
        if (now || host.timers.tickRate() == 0) {
            admit();
        }
    }

    void admit() {
        ReleaseFrame next = waiting;
        waiting = null;
        if (next != null && host.serves(host.loop.nowNs())) {
            host.enter(new Input.Released<>(next));
        }
    }

    void apply(ReleaseFrame release) {
        applied = release;
        signature = release.signature();
        host.seats.all().forEach(Seat::onFlushNeeded);
    }
}
