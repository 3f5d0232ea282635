package dev.statewire.matchmaking;

import dev.statewire.internal.Json;
import dev.statewire.matchmaking.QueueProtocol.AskForPlayers;
import dev.statewire.matchmaking.QueueProtocol.Cancel;
import dev.statewire.matchmaking.QueueProtocol.Down;
import dev.statewire.matchmaking.QueueProtocol.Notice;
import dev.statewire.matchmaking.QueueProtocol.Up;
import dev.statewire.matchmaking.Standing.Stage;
import dev.statewire.matchmaking.Tickets.Ticket;
import dev.statewire.matchmaking.Tickets.Wish;
import dev.statewire.room.EffectFailed;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.SendTo;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The handlers of one game's queue. A member's connect message is its ticket. */
final class QueueRoom {
    private static final int TICKS_PER_SECOND = 4;
    /** With more tickets than this, rounds and reports come less often, so that a second's work stays bounded. */
    private static final int TICKETS_PER_TICK = 5000;

    private static final int MAX_PROPERTY_BYTES = 1024;
    private static final int MAX_NAME_CHARS = 128;
    private static final double MAX_RATING = 1e9;
    /** How long past its time limit a ticket waits for a room that cannot be made. */
    private static final long MAKING_MS = 30_000;

    /** A rule that fails does so in every round, and is logged this often. */
    private static final long QUIET_MS = 60_000;

    /** The names of these two are stored. */
    record LookUpRating(String player) {}

    record Rated(String player, double rating) {}

    private final Room<Up, Down> room;
    private final Matchmaker.Rules rules;
    private final Tickets tickets;
    private final Openings openings;
    private final Offers offers;
    private long quietUntilMs;

    QueueRoom(Room<Up, Down> room, Matchmaker.Rules rules) {
        this.room = room;
        this.rules = rules;
        this.tickets = new Tickets(room);
        this.openings = new Openings(room.world());
        this.offers = new Offers(room, tickets, rules, openings::remove);
    }

    void setUp() {
        room.onRestore(tickets::restore);
        room.onRestore(offers::restore);
        room.onRestore(openings::restore);
        offers.setUp();
        room.onTick(TICKS_PER_SECOND, this::round);

        room.onJoin(this::enter);
        room.onTakeOver(member -> ticketOf(member.id()).ifPresent(tickets::tell));
        room.answer(Cancel.class, (from, cancel) -> cancel(from));
        room.onLeave((member, why) -> ticketOf(member.id()).ifPresent(ticket -> leave(ticket, why)));

        room.onEffect(
                LookUpRating.class, (asked, key) -> new Rated(asked.player(), checked(rules.ratingOf(asked.player()))));
        room.onEvent(
                Rated.class,
                rated -> unrated(rated.player()).ifPresent(ticket -> tickets.rate(ticket, rated.rating())));
        room.onEvent(
                EffectFailed.class,
                failed -> unrated(((LookUpRating) failed.effect()).player())
                        .ifPresent(ticket -> tickets.end(ticket, Standing.of(Stage.FAILED, failed.problem()))));

        room.calls()
                .on(
                        AskForPlayers.class,
                        ask -> openings.put(ask, rules.poolOf(rules.read(ask.options())), tickets.nowMs()));

        room.calls().answer(SendTo.class, order -> {
            List<Member<Up, Down>> members = room.membersOf(order.player());
            room.sendTo(members, new Notice(order.type(), order.message()));
            return members.size();
        });
    }

    private Optional<Ticket> ticketOf(String player) {
        return Optional.ofNullable(tickets.of(player));
    }

    private Optional<Ticket> unrated(String player) {
        return ticketOf(player).filter(ticket -> !ticket.place.rated());
    }

    private void enter(Member<Up, Down> member) {
        Seek seek = member.connectMessage(Seek.class);
        Ticket earlier = tickets.of(member.id());
        if (Stream.of(seek.party(), seek.ticket())
                .anyMatch(name -> name != null && (name.isEmpty() || name.length() > MAX_NAME_CHARS))) {
            throw new Refusal("the name of a party or a ticket has 1 to " + MAX_NAME_CHARS + " characters");
        } else if (earlier != null && seek.ticket() != null && seek.ticket().equals(earlier.wish.name())) {
            tickets.tell(earlier);
        } else {
            Record options = rules.read(seek.options());
            Format format = rules.formatOf(options);
            Wish wish = wishOf(member, seek, options, format);
            if (earlier != null && earlier.stage() == Stage.MATCHED) {
                if (earlier.wish.asksTheSame(wish)) {
                    tickets.inherit(earlier, seek.ticket());
                    return;
                }
                offers.decline(earlier);
            }
            if (rules.looksUpRatings()) {
                room.effect(new LookUpRating(member.id()));
            }
            tickets.add(wish, format.timeLimit(), !rules.looksUpRatings());
        }
    }

    private Wish wishOf(Member<Up, Down> member, Seek seek, @Nullable Record options, Format format) {
        String pool = rules.poolOf(options);
        int size = seek.party() == null ? 1 : seek.partySize();
        List<Ticket> others = seek.party() == null
                ? List.of()
                : tickets.inParty(seek.party()).stream()
                        .filter(other -> !other.id().equals(member.id()))
                        .toList();
        if (Json.bytes(seek.properties()).length > MAX_PROPERTY_BYTES
                || seek.properties().values().stream().anyMatch(Objects::isNull)) {
            throw new Refusal("a ticket's properties are texts, of at most " + MAX_PROPERTY_BYTES + " bytes in all");
        } else if (size < 1 || size > format.teamSize()) {
            throw new Refusal("a party has 1 to " + format.teamSize() + " players, not " + size);
        } else if (others.stream()
                .anyMatch(other ->
                        other.wish.partySize() != size || !other.wish.pool().equals(pool))) {
            throw new Refusal("the others in this party have named another size, or other options");
        } else if (others.size() >= size) {
            throw new Refusal("all " + size + " players of this party are in the queue already");
        }
        Entrant player =
                new Entrant(member.id(), member.name(), checked(seek.rating()), new TreeMap<>(seek.properties()));
        return new Wish(player, seek.ticket(), options == null ? null : Json.text(options), pool, seek.party(), size);
    }

    private static double checked(double rating) {
        if (!(Math.abs(rating) <= MAX_RATING)) {
            throw new Refusal("a rating is a number within a billion of 0, not " + rating);
        }
        return rating;
    }

    /** Until its player has been told of a match, a ticket can be taken back. */
    private Standing cancel(Member<Up, Down> member) {
        Ticket ticket = ticketOf(member.id()).orElseThrow(() -> new Refusal("the ticket has long ended"));
        if (ticket.stage() == Stage.WAITING) {
            tickets.end(ticket, Standing.of(Stage.CANCELLED, ""));
        } else if (ticket.stage() == Stage.MATCHED) {
            tickets.setCancelled(ticket, true);
        }
        return ticket.place.standing();
    }

    /** A client that has lost its session comes back, and must not be matched again. */
    private void leave(Ticket ticket, Reason why) {
        boolean onPurpose = why.code() == Reason.Code.LEFT;
        if (onPurpose && ticket.stage() == Stage.MATCHED) {
            offers.decline(ticket);
        }
        if (onPurpose || ticket.stage() == Stage.WAITING) {
            tickets.remove(ticket);
        }
    }

    private void round(long tick) {
        int stride = 1 + tickets.all().size() / TICKETS_PER_TICK;
        if (tickets.all().isEmpty() || tick % stride != 0) {
            return;
        }
        Map<String, List<Ticket>> pools = new LinkedHashMap<>();
        for (Ticket ticket : List.copyOf(tickets.all())) {
            if (ticket.isFree()) {
                pools.computeIfAbsent(ticket.wish.pool(), first -> new ArrayList<>())
                        .add(ticket);
            } else if (ticket.stage().isFinal() && ticket.place.dueMs() <= tickets.nowMs()) {
                tickets.remove(ticket);
                room.member(ticket.id()).ifPresent(member -> member.kick("the ticket has ended"));
            } else if (ticket.stage() == Stage.WAITING && ticket.place.dueMs() + MAKING_MS <= tickets.nowMs()) {
                tickets.end(ticket, Standing.of(Stage.TIMED_OUT, "no room could be made for the match"));
            }
        }
        Map<String, List<Openings.Wanted>> wanted = openings.byPool();
        List<Throwable> failures = new ArrayList<>(0);
        pools.forEach((name, free) -> {
            try {
                run(
                        new Pool(room, tickets, offers, rules, free),
                        wanted.getOrDefault(name, List.of()),
                        tick / stride % TICKS_PER_SECOND == 0);
            } catch (RuntimeException | Error failure) { // The other pools go on.
                failures.add(failure);
            }
        });
        if (!failures.isEmpty() && tickets.nowMs() >= quietUntilMs) {
            quietUntilMs = tickets.nowMs() + QUIET_MS;
            throw new IllegalStateException("the rule or the format has failed", failures.get(0));
        }
    }

    private void run(Pool pool, List<Openings.Wanted> wanted, boolean report) {
        try {
            wanted.forEach(opening -> pool.fill(openings, opening));
            pool.match();
        } finally {
            pool.endOverdue();
        }
        if (report) {
            pool.reportProgress();
        }
    }
}
