package dev.statewire.room.runtime;

import dev.statewire.replication.ReleaseFrame;
import org.jspecify.annotations.Nullable;

/** The release in force in one room. A new one waits for the boundary between two ticks. */
public final class FeedRelease {
    private final RoomLoop loop;
    private final InputQueue inputs;
    private final Timers timers;
    private final Members members;
    private @Nullable ReleaseFrame applied;
    private @Nullable ReleaseFrame waiting;

    /** Of the last release that the room's code was given, on this server or another. */
    private @Nullable String signature;

    FeedRelease(RoomLoop loop, InputQueue inputs, Timers timers, Members members) {
        this.loop = loop;
        this.inputs = inputs;
        this.timers = timers;
        this.members = members;
    }

    public @Nullable ReleaseFrame applied() {
        return applied;
    }

    public @Nullable String signature() {
        return signature;
    }

    public void restore(@Nullable String saved) {
        signature = saved;
    }

    /** It waits for the next tick, unless it is to count {@code now}, as before the first. */
    public void offer(@Nullable ReleaseFrame release, boolean now) {
        waiting = release;
        if (release != null && release.signature().equals(signature)) {
            waiting = null;
            apply(release);
        }
        if (now || timers.tickRate() == 0) {
            admit();
        }
    }

    void admit() {
        ReleaseFrame next = waiting;
        waiting = null;
        if (next != null && loop.serves()) {
            inputs.addNow(new Input.Released(next));
        }
    }

    public void apply(ReleaseFrame release) {
        applied = release;
        signature = release.signature();
        members.all().forEach(Seat::flushSoon);
    }
}
