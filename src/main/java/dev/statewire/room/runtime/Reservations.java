package dev.statewire.room.runtime;

import dev.statewire.room.Denied;
import dev.statewire.session.Reason.Code;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Who holds a place in a room: its members, the clients on their way in, and those for whom a seat is reserved. Safe for
 * any thread, so the limits hold under any number of concurrent joins, and a room cannot close for being empty while
 * someone is coming.
 */
public final class Reservations {
    /** Hears in order, and under the lock. */
    public interface Listener {
        /** These ids now hold a seat or do not; so many do, and so many more may come. */
        void onSeats(Collection<String> ids, boolean seated, int taken, int free);

        /** These identities now hold a place of any kind, or hold none. */
        void onIdentities(Collection<String> identities, boolean present);

        /** The room has left this server, and these have their seats in it still. */
        void onMoved(Collection<String> identities);
    }

    private final UnaryOperator<String> identityOf;
    /** Each counts, by id, the member and the joins under way: one replaces the other. */
    private final Map<String, Integer> seats = new HashMap<>();

    private final Map<String, Integer> spectators = new HashMap<>(0);
    /** Counts the ids in both. */
    private final Map<String, Integer> identities = new HashMap<>(0);
    /** Null unless the room takes clients. */
    private @Nullable Listener listener;

    private int limit;
    private int spectatorLimit;
    private boolean open = true;
    private boolean pinned;
    /** Whether it waits for its first member. */
    private boolean awaited;
    /** Whether the application has asked for the room since it last tried to end for being empty. */
    private boolean wanted;

    Reservations(int limit, UnaryOperator<String> identityOf) {
        this.limit = limit;
        this.identityOf = identityOf;
    }

    /** Begins to take clients, beside these members. */
    public synchronized void start(List<MemberProfile> members, Listener vacancies) {
        members.forEach(member -> add(member.id(), member.spectator()));
        listener = vacancies;
        report(List.copyOf(seats.keySet()), true);
        vacancies.onIdentities(List.copyOf(identities.keySet()), true);
    }

    /** Holds a place until {@link #release}; false if the room has ended. */
    public synchronized boolean reserve(String id, boolean spectator) throws Denied {
        if (listener == null) {
            return false;
        } else if (spectator && spectators.size() >= spectatorLimit && !spectators.containsKey(id)) {
            throw spectatorLimit == 0
                    ? new Denied(Code.REFUSED, "the room takes no spectators")
                    : new Denied(Code.FULL, "all " + spectatorLimit + " places for spectators are taken");
        } else if (!spectator && seats.size() >= limit && !seats.containsKey(id)) {
            decline(id);
            throw new Denied(Code.FULL, "all " + limit + " seats are taken");
        }
        add(id, spectator);
        return true;
    }

    /** Holds a seat, whatever the limit. */
    synchronized void hold(String id) {
        add(id, false);
    }

    private void add(String id, boolean spectator) {
        String identity = identityOf.apply(id);
        if ((spectator ? spectators : seats).merge(id, 1, Integer::sum) == 1
                && identities.merge(identity, 1, Integer::sum) == 1
                && listener != null) {
            listener.onIdentities(List.of(identity), true);
        }
        if (!spectator) {
            report(List.of(id), true);
        }
    }

    /** Says that a client who was sent here will not come. */
    public synchronized void decline(String id) {
        if (!seats.containsKey(id)) {
            report(List.of(id), false);
        }
    }

    /** Gives one reservation back, and says whether that leaves a running room empty. */
    synchronized boolean release(String id, boolean spectator) {
        if (takeLast(spectator ? spectators : seats, id)) {
            String identity = identityOf.apply(id);
            if (takeLast(identities, identity) && listener != null) {
                listener.onIdentities(List.of(identity), false);
            }
            if (!spectator) {
                report(List.of(id), false);
            }
        }
        return isEmpty();
    }

    private static boolean takeLast(Map<String, Integer> counts, String key) {
        return counts.computeIfPresent(key, (same, count) -> count == 1 ? null : count - 1) == null;
    }

    /** Says whether that leaves a running room empty. */
    synchronized boolean setAwaited(boolean awaited) {
        this.awaited = awaited;
        return isEmpty();
    }

    private boolean isEmpty() {
        return listener != null && identities.isEmpty() && !awaited;
    }

    synchronized int taken() {
        return seats.size();
    }

    synchronized boolean hasNobody() {
        return identities.isEmpty();
    }

    public synchronized int limit() {
        return limit;
    }

    synchronized void setLimit(int limit) {
        this.limit = limit;
        report(List.of(), true);
    }

    synchronized void setSpectatorLimit(int most) {
        spectatorLimit = Math.max(0, most);
    }

    /** Whether clients who ask for any room may be sent here. */
    public synchronized boolean isOpen() {
        return open;
    }

    public synchronized void setOpen(boolean open) {
        this.open = open;
        report(List.of(), true);
    }

    /** Whether the room stays while it is empty. */
    public synchronized boolean isPinned() {
        return pinned;
    }

    /** False if the room does not take clients. */
    public synchronized boolean pin() {
        pinned = true;
        return listener != null;
    }

    /** Keeps an empty room for a moment longer; false if it does not take clients. */
    public synchronized boolean want() {
        wanted = true;
        return listener != null;
    }

    synchronized boolean isUnused() {
        return isEmpty() && !pinned;
    }

    synchronized boolean closeIfUnused() {
        boolean unused = isUnused() && !wanted;
        wanted = false;
        if (unused) {
            close(false);
        }
        return unused;
    }

    /** @param moved whether the members keep their seats, on another server */
    synchronized void close(boolean moved) {
        if (listener != null && !moved) {
            listener.onSeats(List.copyOf(seats.keySet()), false, 0, 0);
            listener.onIdentities(List.copyOf(identities.keySet()), false);
        } else if (listener != null) {
            listener.onMoved(List.copyOf(identities.keySet()));
        }
        listener = null;
        seats.clear();
        spectators.clear();
        identities.clear();
    }

    private void report(List<String> ids, boolean seated) {
        if (listener != null) {
            listener.onSeats(ids, seated, seats.size(), open ? Math.max(0, limit - seats.size()) : 0);
        }
    }
}
