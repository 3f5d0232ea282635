package dev.statewire.matchmaking;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.matchmaking.QueueProtocol.ConfirmOffer;
import dev.statewire.matchmaking.QueueProtocol.DeclineOffer;
import dev.statewire.matchmaking.QueueProtocol.Ending;
import dev.statewire.matchmaking.QueueProtocol.ReserveSeats;
import dev.statewire.matchmaking.QueueProtocol.SettleOffer;
import dev.statewire.matchmaking.QueueProtocol.Vacancy;
import dev.statewire.matchmaking.QueueProtocol.WithdrawOffer;
import dev.statewire.room.Calls;
import dev.statewire.room.Room;
import dev.statewire.room.Seats;
import dev.statewire.session.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A game room's side of matchmaking: the seats that it keeps for its queue's offers, and who has been matched to it. It is
 * one of the room's states, and its name is stored.
 */
final class Roster {
    /** Its name is stored. */
    record JoinTimeOver(String offer) {}

    /** What the room has of its set-up. */
    private record Context(Room<?, ?> room, Address queue, List<Consumer<Match>> onStart) {}

    /** The offers whose players are awaited, and those of whose end the queue has yet to hear. */
    private final Map<String, ReserveSeats> open = new LinkedHashMap<>();

    private final Set<String> settling = new HashSet<>();
    /** Null unless a match has started here. */
    private @Nullable Match match;

    /** What each open offer of replacements would fill. */
    private final Map<String, Vacancy> filling = new HashMap<>();

    /** Null unless the room's type has a matchmaker. */
    private transient @Nullable Context context;

    static Roster of(Room<?, ?> room) {
        return room.state(Roster.class, Roster::new);
    }

    private Context context() {
        if (context == null) {
            throw new IllegalStateException("the room's type has no Matchmaker among its companions");
        }
        return context;
    }

    private Room<?, ?> room() {
        return context().room();
    }

    void attach(Room<?, ?> room, Address queue, Endpoint<?, ?> game) {
        context = new Context(room, queue, new ArrayList<>());
        Calls calls = room.calls();
        calls.on(ReserveSeats.class, this::reserve);
        calls.on(WithdrawOffer.class, call -> find(call.offer()).ifPresent(this::giveUp));
        calls.answer(ConfirmOffer.class, call -> open.containsKey(call.offer()) || settling.contains(call.offer()));
        calls.onAnswer(SettleOffer.class, (call, answer) -> settling.remove(call.offer()));
        calls.on(
                DeclineOffer.class,
                call -> find(call.offer()).ifPresent(offer -> lapse(offer, List.of(call.player()))));
        room.onEvent(JoinTimeOver.class, over -> find(over.offer()).ifPresent(offer -> lapse(offer, absentOf(offer))));
        // Not in onJoin, where the room's own handler may yet turn the player away.
        room.afterEachInput(() -> {
            if (!open.isEmpty()) {
                List.copyOf(open.values()).forEach(this::check);
            }
        });
        room.onClose(() -> List.copyOf(open.values()).forEach(offer -> settle(offer, Ending.CLOSED, List.of())));
        vacancies().attach(room, queue, game, this::settledPlayers);
    }

    private Optional<ReserveSeats> find(String offer) {
        return Optional.ofNullable(open.get(offer));
    }

    private boolean isHere(String id) {
        return isPlayer(room(), id);
    }

    static boolean isPlayer(Room<?, ?> room, String id) {
        return room.member(id).filter(member -> !member.isSpectator()).isPresent();
    }

    private List<String> absentOf(ReserveSeats offer) {
        return offer.players().map(Entrant::id).filter(id -> !isHere(id)).toList();
    }

    /** How many players it has beside those of the open offers. */
    private long settledPlayers() {
        return room().seats().taken()
                - (open.isEmpty()
                        ? 0
                        : open.values().stream()
                                .flatMap(ReserveSeats::players)
                                .filter(player -> isHere(player.id()))
                                .count());
    }

    /** Whether it is here, or has a seat that nobody has taken yet. */
    private boolean keepsItsTeam(String id) {
        return isHere(id)
                || vacancies().isOpenFor(id)
                || filling.values().stream().anyMatch(vacancy -> id.equals(vacancy.leaver()));
    }

    private void check(ReserveSeats offer) {
        if (offer.replacing() && vacancies().isDeserted()) {
            lapse(offer, List.of());
        } else if (absentOf(offer).isEmpty()) {
            start(offer);
        }
    }

    private void lapse(ReserveSeats offer, List<String> absent) {
        absent.forEach(vacancies()::bar);
        settle(offer, Ending.LAPSED, absent);
        giveUp(offer);
    }

    private void reserve(ReserveSeats offer) {
        Seats seats = room().seats();
        if (offer.replacing()) {
            filling.put(
                    offer.offer(),
                    vacancies()
                            .take(
                                    room(),
                                    offer.teams().size() - 1,
                                    offer.players().toList())
                            .orElseThrow(() -> new Refusal("the room no longer asks for these players")));
        } else if (offer.players().count() > seats.free()) {
            String why = "the room has " + seats.free() + " free seats, which are too few for the match";
            room().close("the match does not fit");
            throw new Refusal(why);
        } else {
            seats.limit(Math.min(seats.limit(), offer.teams().size() * offer.teamSize()));
        }
        Duration time = Duration.ofMillis(offer.joinMs());
        room().setTimer(offer.offer(), time, new JoinTimeOver(offer.offer()));
        offer.players().forEach(player -> seats.reserve(player.id(), time.plusSeconds(1)));
        open.put(offer.offer(), offer);
    }

    private void settle(ReserveSeats offer, Ending ending, List<String> absent) {
        room().calls().call(context().queue(), new SettleOffer(offer.offer(), ending, absent));
        room().cancelTimer(offer.offer());
        open.remove(offer.offer());
        settling.add(offer.offer());
    }

    private void start(ReserveSeats offer) {
        settle(offer, Ending.STARTED, List.of());
        if (offer.replacing()) {
            filling.remove(offer.offer());
            match = match == null
                    ? new Match(offer.teams(), offer.teamSize())
                    : match.with(offer.teams(), this::keepsItsTeam);
        } else {
            Match started = new Match(offer.teams(), offer.teamSize());
            match = started;
            context().onStart().forEach(handler -> handler.accept(started));
        }
    }

    private void giveUp(ReserveSeats offer) {
        open.remove(offer.offer());
        room().cancelTimer(offer.offer());
        if (!offer.replacing()) {
            room().close("someone did not come");
            return;
        }
        for (Entrant player : offer.players().toList()) {
            room().seats().cancelReservation(player.id());
            room().member(player.id()).ifPresent(member -> member.kick("the seats are no longer offered"));
        }
        vacancies().giveBack(requireNonNull(filling.remove(offer.offer())));
    }

    void onStart(Consumer<Match> handler) {
        context().onStart().add(handler);
    }

    Optional<Match> match() {
        return Optional.ofNullable(match);
    }

    /** Also for a player who is awaited. */
    OptionalInt teamOf(String id) {
        return Stream.concat(
                        open.values().stream().map(offer -> new Match(offer.teams(), offer.teamSize())),
                        match().stream())
                .flatMapToInt(known -> known.teamOf(id).stream())
                .findFirst();
    }

    Vacancies vacancies() {
        return Vacancies.of(room());
    }
}
