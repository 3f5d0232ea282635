package dev.statewire.room.runtime;

import dev.statewire.room.Denied;
import dev.statewire.session.Reason.Code;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Who holds a room's seats: its members, and the clients on their way in. Safe for any thread, so the limit holds under
 * any number of concurrent joins, and a room cannot close for being empty while someone is coming.
 */
public final class Reservations {
    /** Hears, in order and under the lock, that these ids now hold a seat or do not, how many do, and how many more may come. */
    @FunctionalInterface
    public interface Listener {
        void onSeats(Collection<String> ids, boolean seated, int taken, int free);
    }

    private final int limit;

    /** Counts, by identity, the member and the joins under way: one replaces the other. */
    private final Map<String, Integer> seats = new HashMap<>();

    /** Null unless the room takes clients. */
    private @Nullable Listener listener;

    private boolean open = true;
    private boolean pinned;

    /** Whether the application has asked for the room since it last tried to end for being empty. */
    private boolean wanted;

    Reservations(int limit) {
        this.limit = limit;
    }

    /** Begins to take clients, beside these members. */
    public synchronized void start(List<String> members, Listener vacancies) {
        listener = vacancies;
        members.forEach(id -> seats.put(id, 1));
        report(members, true);
    }

    /** Holds a seat for {@code id} until {@link #release}; false if the room has ended. */
    public synchronized boolean reserve(String id) throws Denied {
        if (listener == null) {
            return false;
        } else if (seats.size() >= limit && !seats.containsKey(id)) {
            decline(id);
            throw new Denied(Code.FULL, "all " + limit + " seats are taken");
        }
        seats.merge(id, 1, Integer::sum);
        report(List.of(id), true);
        return true;
    }

    /** Says that a client who was sent here will not come. */
    public synchronized void decline(String id) {
        if (!seats.containsKey(id)) {
            report(List.of(id), false);
        }
    }

    /** Gives one reservation back, and says whether that leaves a running room empty. */
    synchronized boolean release(String id) {
        if (seats.computeIfPresent(id, (same, count) -> count == 1 ? null : count - 1) == null) {
            report(List.of(id), false);
        }
        return listener != null && seats.isEmpty();
    }

    synchronized int taken() {
        return seats.size();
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
        return listener != null && !pinned && seats.isEmpty();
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
        }
        listener = null;
        seats.clear();
    }

    private void report(List<String> ids, boolean seated) {
        if (listener != null) {
            listener.onSeats(ids, seated, seats.size(), open ? limit - seats.size() : 0);
        }
    }
}
