package dev.statewire.room.persistence;

import dev.statewire.room.runtime.FeedRelease;
import dev.statewire.room.runtime.IdleTimeout;
import dev.statewire.room.runtime.Reservations;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.room.runtime.RunAhead;
import java.time.Instant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a server has to know of a room, and seldom changes.
 *
 * @param release the signature of the last that it was given
 * @param closed whether it has closed, and is kept for its effects alone
 * @param emptySince null while it has a member
 */
public record RoomStatus(
        @Nullable String release,
        boolean open,
        boolean pinned,
        boolean closed,
        RunAhead.Kinds ahead,
        @Nullable Instant emptySince) {
    static Supplier<RoomStatus> of(RoomRuntime room) {
        FeedRelease releases = room.releases();
        Reservations reservations = room.reservations();
        RoomLoop loop = room.loop();
        RunAhead ahead = room.data().world().ahead();
        IdleTimeout idle = room.idle();
        return () -> new RoomStatus(
                releases.signature(),
                reservations.isOpen(),
                reservations.isPinned(),
                loop.hasEnded(),
                ahead.kinds(),
                idle.emptySince());
    }
}
