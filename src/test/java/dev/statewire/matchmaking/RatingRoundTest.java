package dev.statewire.matchmaking;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RatingRoundTest {
    private int players;

    private Party party(int size, double rating, int waitedSeconds) {
        return Party.of(
                Stream.generate(() ->
                                new Entrant("p" + players++, "", rating, Map.of("region", rating < 1050 ? "eu" : "us")))
                        .limit(size)
                        .toList(),
                ofSeconds(waitedSeconds),
                waitedSeconds >= 120);
    }

    private static List<Party> partiesOf(Lineup lineup) {
        return lineup.teams().stream().flatMap(List::stream).toList();
    }

    @Test
    void toleranceWidensWithTheLongestWait() {
        assertThat(Rule.byRating().match(Format.of(2), List.of(party(1, 1000, 9), party(1, 1300, 0))))
                .isEmpty();
        assertThat(Rule.byRating().match(Format.of(2), List.of(party(1, 1000, 10), party(1, 1300, 0))))
                .hasSize(1);
    }

    @Test
    void theFrontGetsTheNearestAndOfEqualsTheNextInLine() {
        List<Party> waiting =
                List.of(party(1, 1000, 5), party(1, 1090, 4), party(1, 990, 3), party(1, 1090, 2), party(1, 1090, 1));

        assertThat(Rule.byRating().match(Format.of(2), waiting))
                .map(RatingRoundTest::partiesOf)
                .containsExactly(List.of(waiting.get(0), waiting.get(2)), List.of(waiting.get(1), waiting.get(3)));
    }

    @Test
    void teamsAreEvened() {
        List<Party> waiting = List.of(party(1, 1000, 0), party(1, 1010, 0), party(1, 1080, 0), party(1, 1090, 0));

        assertThat(Rule.byRating().match(Format.teams(2, 2), waiting).get(0).teams())
                .map(team -> team.stream().mapToDouble(Party::rating).sum())
                .containsOnly(2090.0);
    }

    @Test
    void partiesOfAwkwardSizesArePackedThoughTheNearestDoNotFit() {
        List<Party> waiting =
                List.of(party(2, 1000, 0), party(2, 1001, 0), party(4, 1002, 0), party(3, 1050, 0), party(3, 1060, 0));

        assertThat(Rule.byRating().match(Format.teams(2, 5), waiting).get(0).teams())
                .map(team -> team.stream().map(Party::size).sorted().toList())
                .containsOnly(List.of(2, 3));
    }

    @Test
    void anOverdueMatchStartsShortInEvenTeamsIfItHasEnough() {
        Format format = Format.teams(2, 3).startingShort(ofMinutes(2), 2);

        assertThat(Rule.byRating().match(format, List.of(party(1, 1000, 120)))).isEmpty();
        assertThat(Rule.byRating().match(format, List.of(party(1, 1000, 119), party(1, 1000, 0))))
                .isEmpty();
        assertThat(Rule.byRating()
                        .match(format, List.of(party(1, 1000, 120), party(1, 1000, 0)))
                        .get(0)
                        .teams())
                .map(List::size)
                .containsExactly(1, 1);
    }

    @Test
    void aPropertyCanKeepPlayersApart() {
        List<Party> waiting = List.of(party(1, 1049, 0), party(1, 1050, 0), party(1, 1000, 0));

        assertThat(Rule.byRating().withSame("region").match(Format.of(2), waiting))
                .map(RatingRoundTest::partiesOf)
                .containsExactly(List.of(waiting.get(0), waiting.get(2)));
    }

    @Test
    void anyQueueGivesFullTeamsWithinToleranceWithNobodyTwiceAndLeavesNoMatchOfSingles() {
        for (int seed = 0; seed < 200; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Format format = Format.teams(1 + random.nextInt(3), 1 + random.nextInt(5));
            List<Party> waiting = IntStream.range(0, 80)
                    .mapToObj(i -> party(
                            random.nextBoolean() ? 1 : 1 + random.nextInt(format.teamSize()),
                            random.nextInt(-2000, 2000),
                            (80 - i) / 8))
                    .toList();

            List<Lineup> lineups = Rule.byRating().match(format, waiting);

            List<Party> matched = lineups.stream()
                    .flatMap(lineup -> partiesOf(lineup).stream())
                    .toList();
            assertThat(matched).doesNotHaveDuplicates();
            for (Lineup lineup : lineups) {
                assertThat(lineup.teams())
                        .hasSize(format.teams())
                        .allMatch(team -> team.stream().mapToInt(Party::size).sum() == format.teamSize());
                assertThat(partiesOf(lineup))
                        .anyMatch(first -> partiesOf(lineup).stream().allMatch(other -> isNear(format, first, other)));
            }
            List<Party> left = waiting.stream()
                    .filter(party -> party.size() == 1 && !matched.contains(party))
                    .toList();
            assertThat(left)
                    .allMatch(first -> left.stream()
                                    .filter(other -> isNear(format, first, other))
                                    .count()
                            < format.players());
        }
    }

    private static boolean isNear(Format format, Party first, Party other) {
        return Math.abs(first.rating() - other.rating()) <= format.toleranceAfter(first.waited());
    }
}
