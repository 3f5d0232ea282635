package dev.statewire.matchmaking;

import dev.statewire.room.Member;
import dev.statewire.room.Room;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Who has been matched to a room. Its static methods are the room's side of matchmaking, and are used on the room's thread.
 *
 * @param teams the players of each, by its number
 */
public record Match(List<List<Entrant>> teams, int teamSize) {
    private static final int MAX_TEAMS = 200;

    public List<Entrant> players() {
        return teams.stream().flatMap(List::stream).toList();
    }

    /** How many players it is short of, as places for bots. */
    public int missing() {
        return Math.max(0, teams.size() * teamSize - players().size());
    }

    /** Empty if the player is not in it. */
    public OptionalInt teamOf(String id) {
        return IntStream.range(0, teams.size())
                .filter(team ->
                        teams.get(team).stream().anyMatch(player -> player.id().equals(id)))
                .findFirst();
    }

    /** With replacements, and with only some of its own. */
    Match with(List<List<Entrant>> replacements, Predicate<String> stays) {
        Match added = new Match(replacements, teamSize);
        Match kept = new Match(
                teams.stream()
                        .map(team -> team.stream()
                                .filter(player -> stays.test(player.id())
                                        && added.teamOf(player.id()).isEmpty())
                                .toList())
                        .toList(),
                teamSize);
        return new Match(
                IntStream.range(0, Math.max(teams.size(), replacements.size()))
                        .mapToObj(team ->
                                Stream.concat(kept.team(team), added.team(team)).toList())
                        .toList(),
                teamSize);
    }

    private Stream<Entrant> team(int number) {
        return number < teams.size() ? teams.get(number).stream() : Stream.empty();
    }

    /** Runs once, when all the players of the match that the room was made for have joined. Call it in set-up. */
    public static void onStart(Room<?, ?> room, Consumer<Match> handler) {
        Roster.of(room).onStart(handler);
    }

    /** Empty until a match has started in the room. */
    public static Optional<Match> of(Room<?, ?> room) {
        return Roster.of(room).match();
    }

    /** A member's team, from its join on; empty unless the queue has sent it. */
    public static OptionalInt teamOf(Room<?, ?> room, Member<?, ?> member) {
        return Roster.of(room).teamOf(member.id());
    }

    /** Asks the queue for a player in the place of this one, as in {@code onLeave}, until that one is back. It does nothing unless the member is in the match. */
    public static void replace(Room<?, ?> room, Member<?, ?> member) {
        of(room).ifPresent(match -> match.players().stream()
                .filter(player -> player.id().equals(member.id()))
                .forEach(player -> Roster.of(room)
                        .vacancies()
                        .add(
                                room,
                                player.id(),
                                match.teamOf(player.id()).orElseThrow(),
                                1,
                                player.rating(),
                                player.properties())));
    }

    /** Asks the queue for so many more players, near this rating. They go before new matches, and join as any member does. */
    public static void askFor(Room<?, ?> room, int players, int team, double rating) {
        if (players < 1 || team < 0 || team >= MAX_TEAMS || !Double.isFinite(rating)) {
            throw new IllegalArgumentException(
                    "a room asks for at least one player, with a team from 0 and a finite rating");
        }
        Map<String, String> properties = of(room).flatMap(
                        match -> match.players().stream().findFirst())
                .map(Entrant::properties)
                .orElse(Map.of());
        Roster.of(room).vacancies().add(room, null, team, players, rating, properties);
    }

    /** Takes back all that the room has asked for. Its close does so too. */
    public static void stopAsking(Room<?, ?> room) {
        Roster.of(room).vacancies().clear();
    }
}
