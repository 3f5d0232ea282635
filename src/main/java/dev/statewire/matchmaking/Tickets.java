package dev.statewire.matchmaking;

import dev.statewire.matchmaking.QueueProtocol.Down;
import dev.statewire.matchmaking.QueueProtocol.Up;
import dev.statewire.room.Room;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A queue's tickets, one for each player. Each is an entity, so a change stores one ticket. Used on the queue's thread. */
final class Tickets {
    /**
     * What stays as the player asked. Its name is stored.
     *
     * @param name the client's own for it; null if it gave none
     * @param options as JSON; null if the game has none
     * @param party null for a player who is alone
     */
    record Wish(
            Entrant player,
            @Nullable String name,
            @Nullable String options,
            String pool,
            @Nullable String party,
            int partySize) {
        boolean asksTheSame(Wish other) {
            return Objects.equals(options, other.options) && Objects.equals(party, other.party);
        }
    }

    /**
     * What changes. Its name is stored. Times are the queue's age, which stands still while no server runs it.
     *
     * @param standing as the player has been told
     * @param offer the one that holds it, perhaps before the player is told; null if none does
     * @param dueMs when it times out; or, once it has ended, when it is forgotten
     * @param rated false while its rating is being looked up
     * @param front whether it has come back from a match that did not start
     * @param cancelled whether its player has asked for that too late, so that it ends if the match does not start
     */
    record Place(
            Standing standing,
            @Nullable String offer,
            long sinceMs,
            long dueMs,
            boolean rated,
            boolean front,
            boolean cancelled) {}

    /** How many rooms the game has closed on it. Its name is stored. */
    record ClosedRooms(int count) {}

    /** One ticket, with its components as they are now. */
    static final class Ticket {
        final Entity entity;
        Wish wish;
        Place place;

        private Ticket(Entity entity, Wish wish, Place place) {
            this.entity = entity;
            this.wish = wish;
            this.place = place;
        }

        String id() {
            return wish.player().id();
        }

        Standing.Stage stage() {
            return place.standing().stage();
        }

        /** Whether it waits, and no offer holds it. */
        boolean isFree() {
            return stage() == Standing.Stage.WAITING && place.offer() == null;
        }
    }

    /** How long a client that has lost its session can still learn how its ticket ended. */
    private static final long KEPT_MS = 10 * 60_000;

    private final Room<Up, Down> room;
    private final World world;
    /** By player, in the order in which they came. */
    private final Map<String, Ticket> byPlayer = new LinkedHashMap<>();
    /** Those that have not ended. */
    private final Map<String, List<Ticket>> byParty = new HashMap<>();

    Tickets(Room<Up, Down> room) {
        this.room = room;
        this.world = room.world();
        world.declare(Wish.class, Place.class, ClosedRooms.class);
    }

    void restore() {
        world.with(Place.class).stream()
                .sorted(Comparator.comparingLong(Entity::id))
                .forEach(entity ->
                        index(new Ticket(entity, world.get(entity, Wish.class), world.get(entity, Place.class))));
    }

    private void index(Ticket ticket) {
        byPlayer.put(ticket.id(), ticket);
        if (ticket.wish.party() != null && !ticket.stage().isFinal()) {
            byParty.computeIfAbsent(ticket.wish.party(), first -> new ArrayList<>())
                    .add(ticket);
        }
    }

    long nowMs() {
        return room.now().toMillis();
    }

    @Nullable
    Ticket of(String player) {
        return byPlayer.get(player);
    }

    /** A live view, oldest first. */
    Collection<Ticket> all() {
        return byPlayer.values();
    }

    List<Ticket> inParty(String party) {
        return byParty.getOrDefault(party, List.of());
    }

    /** In place of any that the player has. */
    void add(Wish wish, Duration timeLimit, boolean rated) {
        Optional.ofNullable(of(wish.player().id())).ifPresent(this::remove);
        Place place = new Place(
                Standing.of(Standing.Stage.WAITING, ""),
                null,
                nowMs(),
                nowMs() + timeLimit.toMillis(),
                rated,
                false,
                false);
        Ticket ticket = new Ticket(world.spawn(wish, place), wish, place);
        index(ticket);
        tell(ticket);
    }

    void remove(Ticket ticket) {
        world.despawn(ticket.entity);
        byPlayer.remove(ticket.id());
        leaveParty(ticket);
    }

    private void leaveParty(Ticket ticket) {
        if (ticket.wish.party() != null) {
            byParty.computeIfPresent(
                    ticket.wish.party(), (party, all) -> all.remove(ticket) && all.isEmpty() ? null : all);
        }
    }

    void rate(Ticket ticket, double rating) {
        Wish was = ticket.wish;
        Entrant player = new Entrant(
                was.player().id(), was.player().name(), rating, was.player().properties());
        setWish(ticket, new Wish(player, was.name(), was.options(), was.pool(), was.party(), was.partySize()));
        Place place = ticket.place;
        set(ticket, new Place(place.standing(), null, place.sinceMs(), place.dueMs(), true, false, false));
    }

    /** For a new client of a player whose match has yet to start. */
    void inherit(Ticket ticket, @Nullable String name) {
        Wish was = ticket.wish;
        setWish(ticket, new Wish(was.player(), name, was.options(), was.pool(), was.party(), was.partySize()));
        setCancelled(ticket, false);
        tell(ticket);
    }

    /** Gives how many there have been. */
    int countClosedRoom(Ticket ticket) {
        int count = 1
                + world.find(ticket.entity, ClosedRooms.class)
                        .map(ClosedRooms::count)
                        .orElse(0);
        world.set(ticket.entity, new ClosedRooms(count));
        return count;
    }

    void setCancelled(Ticket ticket, boolean cancelled) {
        Place was = ticket.place;
        set(ticket, new Place(was.standing(), was.offer(), was.sinceMs(), was.dueMs(), true, was.front(), cancelled));
    }

    /** The player is told if the standing is another. */
    void hold(Ticket ticket, String offer, Standing standing) {
        Place was = ticket.place;
        set(ticket, new Place(standing, offer, was.sinceMs(), was.dueMs(), true, was.front(), was.cancelled()));
    }

    /** @param lostMs the time that the offer has cost it, which does not count against its limit */
    void sendToFront(Ticket ticket, String why, long lostMs) {
        Place was = ticket.place;
        Standing waiting =
                ticket.stage() == Standing.Stage.WAITING ? was.standing() : Standing.of(Standing.Stage.WAITING, why);
        set(ticket, new Place(waiting, null, was.sinceMs(), was.dueMs() + lostMs, true, true, false));
    }

    void end(Ticket ticket, Standing how) {
        leaveParty(ticket);
        set(ticket, new Place(how, null, ticket.place.sinceMs(), nowMs() + KEPT_MS, true, false, false));
    }

    private void setWish(Ticket ticket, Wish wish) {
        world.set(ticket.entity, wish);
        ticket.wish = wish;
    }

    private void set(Ticket ticket, Place place) {
        boolean isNews = !place.standing().equals(ticket.place.standing());
        world.set(ticket.entity, place);
        ticket.place = place;
        if (isNews) {
            tell(ticket);
        }
    }

    void tell(Ticket ticket) {
        room.member(ticket.id()).ifPresent(member -> member.send(ticket.place.standing()));
    }
}
