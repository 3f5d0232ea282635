package dev.statewire.room.runtime;

import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** The identities that one room keeps out. They are one of its states, and so are stored with it. Used on the room's thread. */
public final class Bans {
    /** Its name is stored. */
    record Banned(Map<String, Ban> byId) {}

    record Ban(Instant until, String reason) {}

    private final RoomLoop loop;
    private final StateRegistry states;
    private final Members members;

    /** A copy for other threads. */
    private final Map<String, Ban> shared = new ConcurrentHashMap<>(0);

    Bans(RoomLoop loop, StateRegistry states, Members members) {
        this.loop = loop;
        this.states = states;
        this.members = members;
    }

    /** A room that has never banned anyone gets no such state. */
    void restore() {
        if (states.unclaimed().containsKey(Banned.class.getName())) {
            shared.putAll(stored());
        }
    }

    private Map<String, Ban> stored() {
        return states.get(Banned.class, () -> new Banned(new TreeMap<>())).byId();
    }

    public void add(String id, Duration length, String reason) {
        Ban ban = new Ban(loop.instant().plus(RoomLoop.bounded(length)), reason);
        for (Map<String, Ban> bans : List.of(stored(), shared)) {
            bans.values().removeIf(old -> !old.until().isAfter(loop.instant()));
            bans.put(id, ban);
        }
        members.withIdentity(id).forEach(seat -> members.remove(seat, Code.BANNED.because(reason)));
    }

    public boolean keepsOut(String id) {
        return refusal(id, loop.instant()).isPresent();
    }

    /** Whether it was banned. */
    public boolean remove(String id) {
        boolean banned = keepsOut(id);
        if (shared.remove(id) != null) {
            stored().remove(id);
        }
        return banned;
    }

    /** From any thread. */
    public Optional<Reason> refusal(String id) {
        return refusal(id, loop.wallClock());
    }

    private Optional<Reason> refusal(String id, Instant now) {
        return Optional.ofNullable(shared.get(id))
                .filter(ban -> ban.until().isAfter(now))
                .map(ban -> Code.BANNED.because(
                        ban.reason() + " (until " + ban.until().truncatedTo(ChronoUnit.SECONDS) + ")"));
    }
}
