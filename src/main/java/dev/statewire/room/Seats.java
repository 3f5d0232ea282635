package dev.statewire.room;

import dev.statewire.internal.NotStored;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.Seating;
import java.time.Duration;
import java.util.List;

/** Who may come into one room. Used on the room's thread. */
@NotStored
public final class Seats {
    private final RoomLoop loop;
    private final Seating seating;
    private final Members members;

    Seats(RoomLoop loop, Seating seating, Members members) {
        this.loop = loop;
        this.seating = seating;
        this.members = members;
    }

    /** The most players of this room. */
    public int limit() {
        return seating.limit();
    }

    /**
     * Sets that. Nobody is sent away for it.
     *
     * @throws dev.statewire.session.Refusal unless it is from 1 to {@link RoomType#seats}, so a client's option can be passed on as it is
     */
    public void limit(int seats) {
        loop.requireThread();
        seating.setLimit(seats);
    }

    /** How many members are no spectators, those who are reconnecting included. */
    public int taken() {
        loop.requireThread();
        return members.players();
    }

    /** How many seats are neither taken nor reserved. */
    public int free() {
        loop.requireThread();
        return seating.free();
    }

    /**
     * Keeps a seat for this id until it joins, or else gives the room a {@link NoShow}. The time counts only while the room
     * runs. It does nothing for a player who is there.
     *
     * @throws dev.statewire.session.Refusal if no seat is free
     */
    public void reserve(String id, Duration length) {
        loop.requireThread();
        seating.reserve(id, length);
    }

    /** Whether a seat was reserved for it. */
    public boolean cancelReservation(String id) {
        loop.requireThread();
        return seating.cancel(id);
    }

    /**
     * Lets so many watch; none may otherwise. Call it in set-up.
     *
     * @param maySend the types of message that they may send. Any other is rejected.
     */
    public void allowSpectators(int most, Class<?>... maySend) {
        loop.requireThread();
        seating.allowSpectators(most, List.of(maySend));
    }
}
