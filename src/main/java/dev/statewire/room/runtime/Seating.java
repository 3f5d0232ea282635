package dev.statewire.room.runtime;

import dev.statewire.room.NoShow;
import dev.statewire.session.Refusal;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A room's seats as its code sees them: their limit, and those that are reserved. Joins that are under way do not count
 * here, so a replay sees the same. A reservation is a timer, and is stored as one. Used on the room's thread.
 */
public final class Seating {
    /** How long a room that no client has asked for waits for its first member. */
    private static final Duration FIRST_MEMBER = Duration.ofMinutes(1);
    /** Stands for whoever that will be. It holds no seat. */
    private static final String ANYONE = "";

    private static final String TIMER = "\0seat for ";

    private final int typeLimit;
    private final RoomLoop loop;
    private final Timers timers;
    private final Members members;
    private final Reservations reservations;
    private final IdleTimeout idle;
    private final RoomParameters parameters;
    private final Set<String> reserved = new HashSet<>(0);
    private List<Class<?>> spectatorsSend = List.of();
    private boolean inSetUp = true;

    Seating(
            int typeLimit,
            RoomLoop loop,
            Timers timers,
            Members members,
            Reservations reservations,
            IdleTimeout idle,
            RoomParameters parameters) {
        this.typeLimit = typeLimit;
        this.loop = loop;
        this.timers = timers;
        this.members = members;
        this.reservations = reservations;
        this.idle = idle;
        this.parameters = parameters;
    }

    /** What set-up has set gives way to what a handler had set. */
    void setUpEnded() {
        inSetUp = false;
        if (parameters.seats() > 0) {
            reservations.setLimit(parameters.seats());
        }
    }

    public int limit() {
        return reservations.limit();
    }

    public void setLimit(int seats) {
        if (seats < 1 || seats > typeLimit) {
            throw new Refusal("a room has 1 to " + typeLimit + " seats, not " + seats);
        } else if (!inSetUp) {
            parameters.setSeats(seats);
        }
        reservations.setLimit(seats);
    }

    public int free() {
        return Math.max(0, limit() - members.players() - reserved.size() + (reserved.contains(ANYONE) ? 1 : 0));
    }

    /** Whether a seat is free, or is this id's already. */
    public boolean hasSeatFor(String id) {
        return free() > 0 || reserved.contains(id) || isPlayer(id);
    }

    private boolean isPlayer(String id) {
        return members.find(id).filter(seat -> !seat.profile().spectator()).isPresent();
    }

    public void reserve(String id, Duration length) {
        if (id.isEmpty()) {
            throw new IllegalArgumentException("a seat is reserved for an id");
        } else if (!hasSeatFor(id)) {
            throw new Refusal("all " + limit() + " seats are taken");
        } else if (!isPlayer(id)) {
            hold(id, length);
        }
    }

    void awaitFirstMember() {
        hold(ANYONE, FIRST_MEMBER);
    }

    private void hold(String id, Duration length) {
        timers.set(TIMER + id, loop.ageNs() + RoomLoop.bounded(length).toNanos(), null, new NoShow(id));
        count(id);
    }

    private void count(String id) {
        if (!reserved.add(id)) {
            return;
        } else if (id.equals(ANYONE)) {
            reservations.setAwaited(true);
        } else {
            reservations.hold(id);
        }
    }

    /** Whether there was such a reservation. */
    public boolean cancel(String id) {
        boolean held = reserved.remove(id);
        if (held) {
            timers.cancel(TIMER + id);
            idle.release(() -> id.equals(ANYONE) ? reservations.setAwaited(false) : reservations.release(id, false));
        }
        return held;
    }

    /** Says whether the room's code is to hear of it. */
    boolean lapse(NoShow missing) {
        return cancel(missing.id()) && !missing.id().equals(ANYONE);
    }

    void arrived(MemberProfile who) {
        if (!reserved.isEmpty() && !who.spectator()) {
            cancel(who.id());
            cancel(ANYONE);
        }
    }

    /** Once the room's timers are as they were stored. */
    public void restore() {
        List.copyOf(reserved).stream()
                .filter(id -> timers.dataOf(TIMER + id).isEmpty())
                .forEach(this::cancel);
        for (Timers.Timer timer : timers.all()) {
            if (timer.data() instanceof NoShow expected && timer.name().startsWith(TIMER)) {
                count(expected.id());
            }
        }
    }

    public void allowSpectators(int most, List<Class<?>> maySend) {
        reservations.setSpectatorLimit(most);
        spectatorsSend = maySend;
    }

    boolean hearsFromSpectators(Object message) {
        return spectatorsSend.stream().anyMatch(type -> type.isInstance(message));
    }
}
