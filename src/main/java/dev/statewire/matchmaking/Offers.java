package dev.statewire.matchmaking;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.matchmaking.QueueProtocol.ConfirmOffer;
import dev.statewire.matchmaking.QueueProtocol.DeclineOffer;
import dev.statewire.matchmaking.QueueProtocol.Down;
import dev.statewire.matchmaking.QueueProtocol.Ending;
import dev.statewire.matchmaking.QueueProtocol.ReserveSeats;
import dev.statewire.matchmaking.QueueProtocol.SettleOffer;
import dev.statewire.matchmaking.QueueProtocol.Up;
import dev.statewire.matchmaking.QueueProtocol.WithdrawOffer;
import dev.statewire.matchmaking.Standing.Stage;
import dev.statewire.matchmaking.Tickets.Ticket;
import dev.statewire.room.Answer;
import dev.statewire.room.Room;
import dev.statewire.session.Call;
import dev.statewire.session.Refusal;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The matches that a queue has formed, until their rooms say that they have started or will not. A ticket is held by one
 * offer at a time, and is let go only when that can no longer start, so nobody is matched twice. Used on the queue's thread.
 */
final class Offers {
    /** That of a room which a queue has made. */
    static final Pattern MATCH_NAME = Pattern.compile("match-[0-9a-f]{16}");

    /** More rooms at once would only wait for the store, and for each other. */
    private static final int MAX_RESERVING = 256;
    /** After the time to join and this, the room is asked whether it still exists. */
    private static final long CONFIRM_MS = 30_000;

    /** A game may close a room because one player has left it; one that closes each would have rooms made for ever. */
    private static final int MAX_CLOSED_ROOMS = 5;

    /** The names of these are stored. */
    enum Phase {
        /** Its room is yet to be asked. */
        FORMED,
        RESERVING,
        /** Its players know of it. */
        TOLD
    }

    /**
     * @param teams the ids of each one's players
     * @param host the one who has waited longest, for whom a new room is made, with that one's options
     */
    record Offer(
            String id,
            String room,
            boolean replacing,
            List<List<String>> teams,
            String host,
            int teamSize,
            long joinMs,
            long formedMs) {}

    record Step(Phase phase, long sinceMs) {}

    record Silence(String offer) {}

    private final Room<Up, Down> room;
    private final World world;
    private final Tickets tickets;
    private final Matchmaker.Rules rules;
    private final Consumer<String> onRoomClosed;
    private final Map<String, Entity> byId = new HashMap<>();
    /** Oldest first. */
    private final Queue<Offer> formed = new ArrayDeque<>();

    private int reserving;

    /** @param onRoomClosed hears of a room that takes no more replacements */
    Offers(Room<Up, Down> room, Tickets tickets, Matchmaker.Rules rules, Consumer<String> onRoomClosed) {
        this.room = room;
        this.world = room.world();
        this.tickets = tickets;
        this.rules = rules;
        this.onRoomClosed = onRoomClosed;
        world.declare(Offer.class, Step.class);
    }

    void setUp() {
        room.calls()
                .onAnswer(
                        ReserveSeats.class,
                        (call, answer) -> find(call.offer()).ifPresent(offer -> reserved(offer, answer)));
        room.calls().on(SettleOffer.class, call -> find(call.offer()).ifPresent(offer -> settle(offer, call)));
        room.calls().onAnswer(WithdrawOffer.class, (call, answer) -> {});
        room.calls().onAnswer(DeclineOffer.class, (call, answer) -> {});
        room.afterEachInput(this::reserveMore);
        room.onEvent(Silence.class, silence -> find(silence.offer()).ifPresent(this::confirm));
        room.calls().onAnswer(ConfirmOffer.class, (call, answer) -> {
            if (!Boolean.TRUE.equals(answer.value())) {
                find(call.offer()).ifPresent(offer -> dissolve(offer, List.of(), "the room was lost"));
            }
        });
    }

    void restore() {
        for (Entity entity : world.with(Offer.class).stream()
                .sorted(Comparator.comparingLong(Entity::id))
                .toList()) {
            Offer offer = world.get(entity, Offer.class);
            byId.put(offer.id(), entity);
            reserving += stepOf(offer).phase() == Phase.RESERVING ? 1 : 0;
            if (stepOf(offer).phase() == Phase.FORMED) {
                formed.add(offer);
            }
        }
    }

    private Optional<Offer> find(String id) {
        return Optional.ofNullable(byId.get(id)).map(entity -> world.get(entity, Offer.class));
    }

    private Step stepOf(Offer offer) {
        return world.get(requireNonNull(byId.get(offer.id())), Step.class);
    }

    private void enter(Offer offer, Phase phase) {
        reserving += (phase == Phase.RESERVING ? 1 : 0) - (stepOf(offer).phase() == Phase.RESERVING ? 1 : 0);
        world.set(requireNonNull(byId.get(offer.id())), new Step(phase, tickets.nowMs()));
    }

    /** Has a room made for these teams, in its turn. */
    void makeMatch(List<List<Ticket>> teams, Format format) {
        String id = newId();
        formed.add(hold(id, id, teams, format));
    }

    /** Offers a party seats in a room that runs. */
    void makeReplacement(String running, int team, List<Ticket> party, Format format) {
        List<List<Ticket>> teams = new ArrayList<>(Collections.nCopies(team, List.of()));
        teams.add(party);
        Offer offer = hold(newId(), running, teams, format);
        room.calls().call(addressOf(running), reservation(offer));
        enter(offer, Phase.RESERVING);
    }

    private void reserveMore() {
        while (reserving < MAX_RESERVING && !formed.isEmpty()) {
            Offer offer = formed.remove();
            try {
                if (holdsAll(offer)) {
                    Record options = rules.optionsOf(
                            requireNonNull(tickets.of(offer.host())).wish.options());
                    room.calls().createFor(offer.host(), addressOf(offer.room()), options, reservation(offer));
                    enter(offer, Phase.RESERVING);
                } else {
                    dissolve(offer, List.of(), "");
                }
            } catch (Refusal | IllegalArgumentException unfit) {
                fail(offer, String.valueOf(unfit.getMessage()), true);
            }
        }
    }

    /** It names the room too, which nobody should find before being told. */
    private String newId() {
        return "match-" + HexFormat.of().toHexDigits(world.secret("offers").nextLong());
    }

    private Address addressOf(String name) {
        return new Address(room.address().mainEndpoint(), name);
    }

    private ReserveSeats reservation(Offer offer) {
        List<List<Entrant>> teams = map(
                offer.teams(), player -> requireNonNull(tickets.of(player)).wish.player());
        return new ReserveSeats(offer.id(), teams, offer.teamSize(), offer.joinMs(), offer.replacing());
    }

    private static <F, T> List<List<T>> map(List<List<F>> teams, Function<F, T> part) {
        return teams.stream().map(team -> team.stream().map(part).toList()).toList();
    }

    private Offer hold(String id, String name, List<List<Ticket>> teams, Format format) {
        Offer offer = new Offer(
                id,
                name,
                !name.equals(id),
                map(teams, Ticket::id),
                teams.stream()
                        .flatMap(List::stream)
                        .min(Comparator.comparingLong(ticket -> ticket.entity.id()))
                        .orElseThrow()
                        .id(),
                format.teamSize(),
                format.joinTime().toMillis(),
                tickets.nowMs());
        byId.put(id, world.spawn(offer, new Step(Phase.FORMED, tickets.nowMs())));
        teams.forEach(team -> team.forEach(ticket -> tickets.hold(ticket, id, ticket.place.standing())));
        return offer;
    }

    private boolean holdsAll(Offer offer) {
        return ticketsOf(offer).size()
                == offer.teams().stream().mapToInt(List::size).sum();
    }

    /** Those that it still holds. */
    private List<Ticket> ticketsOf(Offer offer) {
        return offer.teams().stream()
                .flatMap(List::stream)
                .flatMap(player -> Stream.ofNullable(tickets.of(player)))
                .filter(ticket -> offer.id().equals(ticket.place.offer()))
                .toList();
    }

    private static Standing standing(Offer offer, Ticket ticket, Stage stage) {
        int team = IntStream.range(0, offer.teams().size())
                .filter(each -> offer.teams().get(each).contains(ticket.id()))
                .findFirst()
                .orElseThrow();
        return new Standing(stage, offer.room(), team, "");
    }

    private void reserved(Offer offer, Answer<Void> answer) {
        if (!answer.succeeded() && offer.replacing()) {
            if (answer.outcome() != Call.Outcome.REJECTED) { // A room that rejects it says what it wants now.
                onRoomClosed.accept(offer.room());
            }
            dissolve(offer, List.of(), "");
        } else if (answer.outcome() == Call.Outcome.REJECTED || answer.outcome() == Call.Outcome.NOT_SENT) {
            fail(offer, answer.problem(), answer.outcome() == Call.Outcome.REJECTED);
        } else if (!answer.succeeded() || !holdsAll(offer)) {
            room.calls().call(answer.from(), new WithdrawOffer(offer.id()));
            dissolve(offer, List.of(), "");
        } else {
            enter(offer, Phase.TOLD);
            ticketsOf(offer)
                    .forEach(ticket -> tickets.hold(ticket, offer.id(), standing(offer, ticket, Stage.MATCHED)));
            room.setTimer(offer.id(), Duration.ofMillis(offer.joinMs() + CONFIRM_MS), new Silence(offer.id()));
        }
    }

    /** Spares the others the wait for a player who has been told, and has left the queue or asked for something else. */
    void decline(Ticket ticket) {
        Optional.ofNullable(ticket.place.offer())
                .flatMap(this::find)
                .ifPresent(
                        offer -> room.calls().call(addressOf(offer.room()), new DeclineOffer(offer.id(), ticket.id())));
    }

    private void confirm(Offer offer) {
        room.setTimer(offer.id(), Duration.ofMillis(CONFIRM_MS), new Silence(offer.id()));
        room.calls().call(addressOf(offer.room()), new ConfirmOffer(offer.id()));
    }

    private void settle(Offer offer, SettleOffer outcome) {
        if (outcome.ending() == Ending.CLOSED && !offer.replacing()) {
            ticketsOf(offer).stream()
                    .filter(ticket -> tickets.countClosedRoom(ticket) >= MAX_CLOSED_ROOMS)
                    .toList()
                    .forEach(ticket -> tickets.end(
                            ticket,
                            Standing.of(Stage.FAILED, "the game keeps closing its room before the match starts")));
            dissolve(offer, List.of(), "the room has closed");
        } else if (outcome.ending() == Ending.STARTED) {
            forget(offer);
            ticketsOf(offer).forEach(ticket -> tickets.end(ticket, standing(offer, ticket, Stage.STARTED)));
        } else {
            // The room's time ran on while the queue was down, so they may hardly have been told.
            boolean hadTime = stepOf(offer).phase() == Phase.TOLD
                    && tickets.nowMs() - stepOf(offer).sinceMs() >= offer.joinMs() / 2;
            dissolve(offer, hadTime ? outcome.absent() : List.of(), "someone did not come");
        }
    }

    private void dissolve(Offer offer, List<String> absent, String why) {
        forget(offer);
        for (Ticket ticket : ticketsOf(offer)) {
            if (ticket.place.cancelled()) {
                tickets.end(ticket, Standing.of(Stage.CANCELLED, ""));
            } else if (absent.contains(ticket.id()) || room.member(ticket.id()).isEmpty()) {
                tickets.end(ticket, Standing.of(Stage.MISSED, "the seat was not taken in time"));
            } else {
                tickets.sendToFront(ticket, why, tickets.nowMs() - offer.formedMs());
            }
        }
    }

    /**
     * No room can be made for the host. That ends its party's tickets, and the others go back.
     *
     * @param forItsOptions whether those who have named the same options would fare no better
     */
    private void fail(Offer offer, String why, boolean forItsOptions) {
        List<Ticket> held = ticketsOf(offer);
        for (Ticket host :
                held.stream().filter(ticket -> ticket.id().equals(offer.host())).toList()) {
            held.stream()
                    .filter(ticket -> ticket.equals(host)
                            || (host.wish.party() != null && host.wish.party().equals(ticket.wish.party()))
                            || (forItsOptions && Objects.equals(ticket.wish.options(), host.wish.options())))
                    .forEach(ticket -> tickets.end(ticket, Standing.of(Stage.FAILED, why)));
        }
        dissolve(offer, List.of(), "");
    }

    private void forget(Offer offer) {
        reserving -= stepOf(offer).phase() == Phase.RESERVING ? 1 : 0;
        world.despawn(requireNonNull(byId.remove(offer.id())));
        room.cancelTimer(offer.id());
    }
}
