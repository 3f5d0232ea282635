package dev.statewire.room;

import dev.statewire.replication.ReleaseFrame;
import org.jspecify.annotations.Nullable;

/** The release in force in one room. A new one waits for the boundary between two ticks. */
final class Releases<U, D> {
    private final RoomHost<U, D> host;
    private @Nullable ReleaseFrame applied;
    private @Nullable ReleaseFrame waiting;

    Releases(RoomHost<U, D> host) {
        this.host = host;
    }

    @Nullable
    ReleaseFrame applied() {
        return applied;
    }

    /** @param now whether not to wait, as before the first tick */
    void offer(@Nullable ReleaseFrame release, boolean now) {
        boolean known =
                release == null || (applied != null && applied.signature().equals(release.signature()));
        waiting = known ? null : release;
        if (now || host.timers.tickRate() == 0) {
            admit();
        }
    }

    void admit() {
        ReleaseFrame next = waiting;
        waiting = null;
        if (next != null && !host.isClosed()) {
            host.enter(new Input.Released<>(next));
        }
    }

    void apply(ReleaseFrame release) {
        applied = release;
        host.seats.all().forEach(Seat::onFlushNeeded);
    }
}
