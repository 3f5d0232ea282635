package dev.statewire.matchmaking;

import static java.util.Objects.requireNonNull;

import dev.statewire.matchmaking.QueueProtocol.Down;
import dev.statewire.matchmaking.QueueProtocol.Up;
import dev.statewire.matchmaking.QueueProtocol.Vacancy;
import dev.statewire.matchmaking.Standing.Stage;
import dev.statewire.matchmaking.Tickets.Ticket;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One round among the free tickets whose options match: fills openings, makes matches, and ends those that are overdue. */
final class Pool {
    private final Room<Up, Down> room;
    private final Tickets tickets;
    private final Offers offers;
    private final Matchmaker.Rules rules;
    private final Format format;
    /** Those that can be matched, from the front, with their tickets. */
    private final List<Party> waiting = new ArrayList<>();

    private final IdentityHashMap<Party, List<Ticket>> unmatched;
    /** The tickets of each party, be it complete or not. */
    private final List<List<Ticket>> groups = new ArrayList<>();

    private final int players;

    /** @param free oldest first; at least one */
    Pool(Room<Up, Down> room, Tickets tickets, Offers offers, Matchmaker.Rules rules, List<Ticket> free) {
        this.room = room;
        this.tickets = tickets;
        this.offers = offers;
        this.rules = rules;
        this.format = rules.formatOf(rules.optionsOf(free.get(0).wish.options()));
        this.players = free.size();
        this.unmatched = new IdentityHashMap<>(free.size());
        Set<String> parties = new HashSet<>();
        for (boolean front : List.of(true, false)) {
            for (Ticket ticket : free) {
                String party = ticket.wish.party();
                if (ticket.place.front() == front && (party == null || parties.add(party))) {
                    add(
                            party == null
                                    ? List.of(ticket)
                                    : tickets.inParty(party).stream()
                                            .filter(Ticket::isFree)
                                            .toList());
                }
            }
        }
    }

    private void add(List<Ticket> group) {
        groups.add(group);
        if (missing(group) == 0) {
            List<Entrant> entrants = new ArrayList<>(group.size());
            group.forEach(ticket -> entrants.add(ticket.wish.player()));
            Party party = Party.of(entrants, waited(group), leftMs(group) <= 0);
            waiting.add(party);
            unmatched.put(party, group);
        }
    }

    private int missing(List<Ticket> group) {
        int missing = group.get(0).wish.partySize();
        for (Ticket ticket : group) {
            missing -= ticket.place.rated()
                            && room.member(ticket.id())
                                    .filter(Member::isConnected)
                                    .isPresent()
                    ? 1
                    : 0;
        }
        return missing;
    }

    /** A party's time runs from when its last player came. */
    private Duration waited(List<Ticket> group) {
        return Duration.ofMillis(
                tickets.nowMs() - group.get(group.size() - 1).place.sinceMs());
    }

    private long leftMs(List<Ticket> group) {
        return group.get(group.size() - 1).place.dueMs() - tickets.nowMs();
    }

    void fill(Openings openings, Openings.Wanted wanted) {
        List<Vacancy> left = new ArrayList<>(wanted.vacancies());
        for (int i = 0; i < left.size(); i++) {
            Vacancy vacancy = left.get(i);
            Duration waited = Duration.ofMillis(tickets.nowMs() - wanted.aheadMs() - vacancy.sinceMs());
            Opening opening = new Opening(vacancy.seats(), vacancy.rating(), vacancy.properties(), waited);
            List<Party> chosen = List.copyOf(rules.rule().fill(format, opening, waitingBut(wanted.barred())));
            if (!chosen.isEmpty()) {
                take(chosen, vacancy.seats());
                chosen.forEach(party ->
                        offers.makeReplacement(wanted.room(), vacancy.team(), ticketsOf(List.of(party)), format));
                left.set(
                        i,
                        vacancy.withSeats(vacancy.seats()
                                - chosen.stream().mapToInt(Party::size).sum()));
                openings.keep(
                        wanted, left.stream().filter(each -> each.seats() > 0).toList());
                waiting.removeIf(party -> !unmatched.containsKey(party));
            }
        }
    }

    private List<Party> waitingBut(List<String> barred) {
        Set<String> queued = barred.stream()
                .flatMap(player -> Stream.ofNullable(tickets.of(player)))
                .filter(Ticket::isFree)
                .map(Ticket::id)
                .collect(Collectors.toSet());
        return queued.isEmpty()
                ? Collections.unmodifiableList(waiting)
                : waiting.stream()
                        .filter(party -> party.players().stream().noneMatch(player -> queued.contains(player.id())))
                        .toList();
    }

    void match() {
        for (Lineup lineup : rules.rule().match(format, new ArrayList<>(waiting))) {
            if (lineup.teams().size() > format.teams()
                    || lineup.teams().stream().allMatch(List::isEmpty)) {
                throw new IllegalStateException(
                        "the rule has proposed a match with no player, or over " + format.teams() + " teams");
            }
            lineup.teams().forEach(team -> take(team, format.teamSize()));
            start(lineup.teams());
        }
        for (Party party : waiting) {
            if (party.overdue()
                    && party.size() >= format.fewestPlayers()
                    && format.fewestPlayers() < format.players()
                    && unmatched.remove(party) != null) {
                start(List.of(List.of(party)));
            }
        }
    }

    private void take(List<Party> team, int seats) {
        int size = 0;
        for (Party party : team) {
            size += party.size();
            if (unmatched.remove(party) == null || size > seats) {
                throw new IllegalStateException("the rule has proposed a party twice, one of its own making, or over "
                        + seats + " players for a team");
            }
        }
    }

    private void start(List<List<Party>> lineup) {
        List<List<Ticket>> teams =
                new ArrayList<>(lineup.stream().map(this::ticketsOf).toList());
        teams.addAll(Collections.nCopies(format.teams() - teams.size(), List.of()));
        offers.makeMatch(teams, format);
    }

    private List<Ticket> ticketsOf(List<Party> team) {
        return team.stream()
                .flatMap(party -> party.players().stream())
                .map(player -> requireNonNull(tickets.of(player.id())))
                .toList();
    }

    /** Those that the rule has found no match for, or that are not all there. */
    void endOverdue() {
        Stream.concat(
                        waiting.stream()
                                .filter(Party::overdue)
                                .flatMap(party -> Stream.ofNullable(unmatched.get(party))),
                        groups.stream().filter(group -> leftMs(group) <= 0 && missing(group) > 0))
                .toList()
                .forEach(group -> group.forEach(
                        ticket -> tickets.end(ticket, Standing.of(Stage.TIMED_OUT, "no match was found in time"))));
    }

    void reportProgress() {
        for (List<Ticket> group : groups) {
            if (group.get(0).isFree()) {
                Duration waited = waited(group);
                double tolerance = Math.min(Double.MAX_VALUE, format.toleranceAfter(waited));
                room.sendTo(
                        group.stream()
                                .flatMap(ticket -> room.member(ticket.id()).filter(Member::isConnected).stream())
                                .toList(),
                        new Progress(
                                waited.toMillis(),
                                Math.max(0, leftMs(group)),
                                players,
                                tolerance,
                                group.get(0).wish.party() == null ? 0 : missing(group)));
            }
        }
    }
}
