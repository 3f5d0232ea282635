package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Text;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which rooms exist, and who holds their seats. One lock covers both, so a limit holds under any number of concurrent
 * joins, and a room cannot close for being empty while someone is on the way in. No room's code runs under it.
 */
final class Directory {
    private static final int MAX_FAREWELLS = 10_000;
    private static final int NAME_BYTES = 9;

    private static final class Entry {
        final RoomHost<?, ?> host;
        final int limit;

        /** Whether it was made for clients who ask for any room. A room that someone named is never handed out. */
        final boolean matched;

        /** By identity, the member and the joins under way. They share one seat, since one replaces the other. */
        final Map<String, Integer> seats = new HashMap<>();

        boolean open = true;
        boolean pinned;

        Entry(RoomHost<?, ?> host, int limit, boolean matched) {
            this.host = host;
            this.limit = limit;
            this.matched = matched;
        }
    }

    private record Player(String endpoint, String id) {}

    private final Shared shared;
    private final Map<Address, Entry> rooms = new LinkedHashMap<>();

    /** By endpoint, the matched rooms that are open and have a free seat. */
    private final Map<String, Set<Entry>> vacant = new HashMap<>();

    private final Map<Player, Entry> matchedTo = new HashMap<>();

    /** Why recent sessions ended for good, by secret, for a client whose link lost the last frame. */
    private final Map<String, Reason> farewells = new LinkedHashMap<>();

    private boolean accepting;

    /** What new rooms start with; null before the first. */
    private volatile @Nullable ReleaseFrame release;

    Directory(Shared shared) {
        this.shared = shared;
    }

    /** Holds a seat for {@code id} until {@link #release}, making the room if need be. */
    synchronized RoomHost<?, ?> reserve(Served<?, ?> served, Address address, String id, boolean mayCreate)
            throws Denied {
        Player player = new Player(address.endpoint(), id);
        Entry entry = address.room() == null ? match(player) : rooms.get(address);
        if (entry == null) {
            if (!mayCreate || !served.type().createOnJoin()) {
                throw new Denied(Code.NO_ROOM, "there is no room " + Text.quoted(address.toString()));
            }
            entry = create(served, address.room());
        }
        if (entry.seats.size() >= entry.limit && !entry.seats.containsKey(id)) {
            throw new Denied(Code.FULL, "all " + entry.limit + " seats are taken");
        }
        entry.seats.merge(id, 1, Integer::sum);
        if (entry.matched) {
            matchedTo.put(player, entry);
        }
        updateVacancy(entry);
        return entry.host;
    }

    private @Nullable Entry match(Player player) {
        Entry seated = matchedTo.get(player);
        return seated != null
                ? seated
                : vacant.getOrDefault(player.endpoint(), Set.of()).stream()
                        .findFirst()
                        .orElse(null);
    }

    private Entry create(Served<?, ?> served, @Nullable String name) throws Denied {
        if (!accepting) {
            throw new Denied(Code.UNAVAILABLE, "the server is stopped");
        } else if (rooms.size() >= shared.limits().rooms()) {
            throw new Denied(Code.UNAVAILABLE, "the server is at its limit of " + rooms.size() + " rooms");
        }
        RoomHost<?, ?> host = new RoomHost<>(served, name == null ? shared.randomText(NAME_BYTES) : name, shared, this);
        Entry entry = new Entry(host, served.type().seats(), name == null);
        rooms.put(host.address, entry);
        host.loop.execute(host::setUp);
        return entry;
    }

    /** Makes the room if need be, and keeps it while it is empty. */
    synchronized RoomHost<?, ?> pin(Served<?, ?> served, Address address) throws Denied {
        Entry entry = rooms.get(address);
        if (entry == null) {
            entry = create(served, address.room());
        }
        entry.pinned = true;
        return entry.host;
    }

    synchronized @Nullable RoomHost<?, ?> find(Address address) {
        Entry entry = rooms.get(address);
        return entry == null ? null : entry.host;
    }

    /** Gives one reservation back, and says whether that leaves the room empty. */
    synchronized boolean release(RoomHost<?, ?> host, String id) {
        Entry entry = entryOf(host);
        if (entry == null) {
            return false;
        }
        if (entry.seats.computeIfPresent(id, (same, count) -> count == 1 ? null : count - 1) == null) {
            matchedTo.remove(new Player(host.address.endpoint(), id), entry);
        }
        updateVacancy(entry);
        return entry.seats.isEmpty();
    }

    synchronized int seatsTaken(RoomHost<?, ?> host) {
        Entry entry = entryOf(host);
        return entry == null ? 0 : entry.seats.size();
    }

    synchronized void setOpen(RoomHost<?, ?> host, boolean open) {
        Entry entry = entryOf(host);
        if (entry != null) {
            entry.open = open;
            updateVacancy(entry);
        }
    }

    synchronized boolean removeIfEmpty(RoomHost<?, ?> host) {
        Entry entry = entryOf(host);
        if (entry == null || entry.pinned || !entry.seats.isEmpty()) {
            return false;
        }
        remove(host);
        return true;
    }

    synchronized void remove(RoomHost<?, ?> host) {
        Entry entry = entryOf(host);
        if (entry != null) {
            setOpen(host, false);
            rooms.remove(host.address);
            entry.seats.keySet().forEach(id -> matchedTo.remove(new Player(host.address.endpoint(), id), entry));
        }
    }

    /** Null once the room is gone, even if another has taken its name. */
    private @Nullable Entry entryOf(RoomHost<?, ?> host) {
        Entry entry = rooms.get(host.address);
        return entry != null && entry.host.equals(host) ? entry : null;
    }

    private void updateVacancy(Entry entry) {
        Set<Entry> free = vacant.computeIfAbsent(entry.host.address.endpoint(), endpoint -> new LinkedHashSet<>());
        if (entry.matched && entry.open && entry.seats.size() < entry.limit) {
            free.add(entry);
        } else {
            free.remove(entry);
        }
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

    synchronized void setAccepting(boolean accepting) {
        this.accepting = accepting;
    }

    synchronized List<RoomHost<?, ?>> hosts() {
        return rooms.values().stream().<RoomHost<?, ?>>map(entry -> entry.host).toList();
    }

    synchronized void rememberFarewell(String secret, Reason why) {
        if (why.code() != Code.LEFT && why.code() != Code.EXPIRED) {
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
