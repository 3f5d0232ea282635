package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which rooms run on this server, and who holds their seats. One lock covers both, so a limit holds under any number of
 * concurrent joins, and a room cannot close for being empty while someone is on the way in. No room's code runs under it.
 */
final class Directory {
    private static final int MAX_FAREWELLS = 10_000;

    /** {@code seats} counts, by identity, the member and the joins under way: one replaces the other. */
    private record Entry(RoomHost<?, ?> host, int limit, Map<String, Integer> seats) {}

    private final Map<Address, Entry> rooms = new LinkedHashMap<>();

    /** Why recent sessions ended for good, by secret, for a client whose link lost the last frame. */
    private final Map<String, Reason> farewells = new LinkedHashMap<>();

    /** What new rooms start with; null before the first. */
    private volatile @Nullable ReleaseFrame release;

    /** Call it on the room's thread. */
    void add(RoomHost<?, ?> host, int limit) {
        Entry entry = new Entry(host, limit, new HashMap<>());
        host.seats.all().forEach(seat -> entry.seats().put(seat.member.id(), 1));
        synchronized (this) {
            rooms.put(host.address, entry);
            report(entry, List.copyOf(entry.seats().keySet()), true);
        }
    }

    /** Holds a seat for {@code id} until {@link #release}; false if the room has left. */
    synchronized boolean reserve(RoomHost<?, ?> host, String id) throws Denied {
        Entry entry = entryOf(host);
        if (entry == null) {
            return false;
        } else if (entry.seats().size() >= entry.limit() && !entry.seats().containsKey(id)) {
            report(entry, List.of(id), false);
            throw new Denied(Code.FULL, "all " + entry.limit() + " seats are taken");
        }
        entry.seats().merge(id, 1, Integer::sum);
        report(entry, List.of(id), true);
        return true;
    }

    /** Keeps the room while it is empty; false if it has left. */
    synchronized boolean pin(RoomHost<?, ?> host) {
        host.pinned = true;
        host.loop.execute(host.saver::changed);
        return entryOf(host) != null;
    }

    synchronized @Nullable RoomHost<?, ?> find(Address address) {
        Entry entry = rooms.get(address);
        return entry == null ? null : entry.host();
    }

    /** Gives one reservation back, and says whether that leaves the room empty. */
    synchronized boolean release(RoomHost<?, ?> host, String id) {
        Entry entry = entryOf(host);
        if (entry == null) {
            return false;
        }
        if (entry.seats().computeIfPresent(id, (same, count) -> count == 1 ? null : count - 1) == null) {
            report(entry, List.of(id), false);
        }
        return entry.seats().isEmpty();
    }

    synchronized int seatsTaken(RoomHost<?, ?> host) {
        Entry entry = entryOf(host);
        return entry == null ? 0 : entry.seats().size();
    }

    /** Tells the store whether the room is open. */
    synchronized void report(RoomHost<?, ?> host) {
        Entry entry = entryOf(host);
        if (entry != null) {
            report(entry, List.of(), true);
        }
    }

    // Under the lock, so that the store hears of changes in their order.
    private static void report(Entry entry, List<String> ids, boolean seated) {
        Tenure tenure = entry.host().tenure;
        if (tenure.matched()) {
            int free = entry.host().open ? entry.limit() - entry.seats().size() : 0;
            tenure.store().seat(tenure.lease(), ids, seated, free);
        }
    }

    synchronized boolean removeIfEmpty(RoomHost<?, ?> host) {
        Entry entry = entryOf(host);
        if (entry == null || host.pinned || !entry.seats().isEmpty()) {
            return false;
        }
        remove(host);
        return true;
    }

    synchronized void remove(RoomHost<?, ?> host) {
        Entry entry = entryOf(host);
        if (entry != null) {
            rooms.remove(host.address);
            if (!host.hasMoved()) {
                host.open = false;
                report(entry, List.copyOf(entry.seats().keySet()), false);
            }
        }
    }

    /** Null once the room is gone, even if another has taken its name. */
    private @Nullable Entry entryOf(RoomHost<?, ?> host) {
        Entry entry = rooms.get(host.address);
        return entry != null && entry.host().equals(host) ? entry : null;
    }

    @Nullable
    ReleaseFrame release() {
        return release;
    }

    /** Gives it to every room, present and future. */
    synchronized void publish(ReleaseFrame next) {
        release = next;
        hosts().forEach(host -> host.loop.execute(() -> host.releases.offer(release, false)));
    }

    synchronized List<RoomHost<?, ?>> hosts() {
        return rooms.values().stream().<RoomHost<?, ?>>map(Entry::host).toList();
    }

    synchronized void rememberFarewell(String secret, Reason why) {
        if (why.code() != Code.LEFT && why.code() != Code.EXPIRED && why.code() != Code.UNAVAILABLE) {
            farewells.put(secret, why);
            if (farewells.size() > MAX_FAREWELLS) {
                farewells.remove(farewells.keySet().iterator().next());
            }
        }
    }

    /** What to tell a client that tries to resume a session which is not there. */
    synchronized Reason farewell(String secret) {
        return farewells.getOrDefault(secret, Code.EXPIRED.because("the server no longer has this session"));
    }
}
