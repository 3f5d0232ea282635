package dev.statewire.matchmaking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One round of {@link Rule#byRating}. It sorts once, and then looks at each party's neighbours alone. */
final class RatingRound {
    /** Bounds the search for a way to fill teams with parties of awkward sizes. */
    private static final int MAX_DEAD_ENDS = 256;

    private final Format format;
    private final List<Party> waiting;
    /** One for each size of party that waits. */
    private final RatingLadder[] ladders;

    /** By a party's place in the queue. */
    private final double[] ratings;

    private final int[] sizes;
    private final int[] rungs;
    private final boolean[] taken;

    /** The match that is being put together: its parties' places, their teams, and how many each ladder has given. */
    private final int[] chosen;

    private final int[] teamOf;
    private final int[] used;
    private int count;
    private int deadEnds;

    RatingRound(Format format, List<Party> waiting) {
        this.format = format;
        this.waiting = waiting;
        ratings = waiting.stream().mapToDouble(Party::rating).toArray();
        sizes = waiting.stream().mapToInt(Party::size).toArray();
        rungs = new int[sizes.length];
        taken = new boolean[sizes.length];
        BitSet present = new BitSet();
        Arrays.stream(sizes).filter(size -> size <= format.teamSize()).forEach(present::set);
        ladders = present.stream()
                .mapToObj(size -> new RatingLadder(
                        size,
                        IntStream.range(0, sizes.length)
                                .filter(place -> sizes[place] == size)
                                .toArray(),
                        ratings,
                        format.players()))
                .toArray(RatingLadder[]::new);
        Stream.of(ladders).forEach(ladder -> ladder.writeRungs(rungs));
        chosen = new int[format.players()];
        teamOf = new int[format.players()];
        used = new int[ladders.length];
    }

    List<Lineup> run() {
        List<Lineup> lineups = new ArrayList<>();
        for (int place = 0; place < sizes.length; place++) {
            if (!taken[place] && sizes[place] <= format.teamSize() && buildAround(place)) {
                balance();
                lineups.add(takeLineup());
            }
        }
        return lineups;
    }

    private boolean buildAround(int place) {
        Party first = waiting.get(place);
        double tolerance = format.toleranceAfter(first.waited());
        int near = sizes[place];
        for (RatingLadder ladder : ladders) {
            int rung = ladder.partySize == sizes[place] ? rungs[place] : ladder.rungFor(ratings[place]);
            int most = (format.players() - sizes[place]) / ladder.partySize;
            near += ladder.partySize * ladder.gather(rung, ratings[place], tolerance, most, place);
        }
        Arrays.fill(used, 0);
        count = deadEnds = 0;
        choose(place, 0);
        return (near >= format.players() && fill(0, format.teamSize() - sizes[place], new BitSet()))
                || (first.overdue() && fillShort());
    }

    private void choose(int place, int team) {
        chosen[count] = place;
        teamOf[count++] = team;
    }

    /**
     * Fills this team and the later ones exactly, or leaves all as it was.
     *
     * @param ruledOut the ladders of which this team has been tried with one more party
     */
    private boolean fill(int team, int free, BitSet ruledOut) {
        if (free == 0) {
            return team == format.teams() - 1 || fill(team + 1, format.teamSize(), new BitSet());
        }
        BitSet tried = ruledOut;
        for (int next; deadEnds < MAX_DEAD_ENDS && (next = nearest(free, tried)) >= 0; deadEnds++) {
            choose(ladders[next].place(used[next]++), team);
            if (fill(team, free - ladders[next].partySize, tried)) {
                return true;
            }
            count--;
            used[next]--;
            tried = (BitSet) tried.clone();
            tried.set(next);
        }
        return false;
    }

    /** The ladder whose next party fits and is nearest, or of those the furthest to the front; -1 if there is none. */
    private int nearest(int free, BitSet ruledOut) {
        int best = -1;
        for (int i = 0; i < ladders.length && ladders[i].partySize <= free; i++) {
            if (!ruledOut.get(i) && used[i] < ladders[i].count() && (best < 0 || goesBefore(i, best))) {
                best = i;
            }
        }
        return best;
    }

    private boolean goesBefore(int one, int other) {
        int byDistance = Double.compare(ladders[one].distance(used[one]), ladders[other].distance(used[other]));
        return byDistance != 0 ? byDistance < 0 : ladders[one].place(used[one]) < ladders[other].place(used[other]);
    }

    /** Gives each that fits to the smallest team. */
    private boolean fillShort() {
        int[] players = new int[format.teams()];
        players[0] = sizes[chosen[0]];
        while (true) {
            int team = IntStream.range(0, players.length)
                    .reduce((one, other) -> players[other] < players[one] ? other : one)
                    .orElseThrow();
            int next = nearest(format.teamSize() - players[team], new BitSet());
            if (next < 0) {
                return Arrays.stream(players).sum() >= format.fewestPlayers();
            }
            choose(ladders[next].place(used[next]++), team);
            players[team] += ladders[next].partySize;
        }
    }

    /** Swaps parties of one size between two teams wherever that brings their sums of ratings closer. */
    private void balance() {
        if (format.teams() == 1 || format.teamSize() == 1) {
            return;
        }
        double[] sums = new double[format.teams()];
        for (int i = 0; i < count; i++) {
            sums[teamOf[i]] += weight(i);
        }
        for (int pass = 0; pass < 2; pass++) {
            for (int i = 0; i < count; i++) {
                for (int j = i + 1; j < count; j++) {
                    double gap = sums[teamOf[i]] - sums[teamOf[j]];
                    double moved = weight(i) - weight(j);
                    if (sizes[chosen[i]] == sizes[chosen[j]] && Math.abs(gap - 2 * moved) < Math.abs(gap)) {
                        sums[teamOf[i]] -= moved;
                        sums[teamOf[j]] += moved;
                        int team = teamOf[i];
                        teamOf[i] = teamOf[j];
                        teamOf[j] = team;
                    }
                }
            }
        }
    }

    private double weight(int nth) {
        return ratings[chosen[nth]] * sizes[chosen[nth]];
    }

    private Lineup takeLineup() {
        List<List<Party>> teams = new ArrayList<>(format.teams());
        while (teams.size() < format.teams()) {
            teams.add(new ArrayList<>(format.teamSize()));
        }
        for (int i = 0; i < count; i++) {
            int place = chosen[i];
            teams.get(teamOf[i]).add(waiting.get(place));
            taken[place] = true;
            for (RatingLadder ladder : ladders) {
                if (ladder.partySize == sizes[place]) {
                    ladder.take(rungs[place]);
                }
            }
        }
        return new Lineup(teams);
    }
}
