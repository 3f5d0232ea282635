package dev.statewire.matchmaking;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The waiting parties of one size, by rating. It finds those nearest to a rating, past any number that are taken. */
final class RatingLadder {
    final int partySize;

    /** By rung: the party's place in the queue, and its rating. The first and the last rung hold nobody. */
    private final int[] parties;

    private final double[] ratings;
    /** Each leads, perhaps in several steps, to the nearest rung that is not taken, which leads to itself. */
    private final int[] above;

    private final int[] below;

    /** What {@link #gather} has found, the nearest first; and how far off each is. */
    private final int[] found;

    private final double[] distances;
    private int count;

    /** @param places of its parties in the queue, in ascending order */
    RatingLadder(int partySize, int[] places, double[] ratingByPlace, int mostWanted) {
        this.partySize = partySize;
        int rungs = places.length + 2;
        parties = new int[rungs];
        ratings = new double[rungs];
        above = IntStream.range(0, rungs).toArray();
        below = above.clone();
        found = new int[mostWanted];
        distances = new double[mostWanted];
        // Sorted as plain numbers: the rating's bits, in an order that ints share, and then the place.
        long[] keys = new long[places.length];
        for (int i = 0; i < keys.length; i++) {
            int bits = Float.floatToIntBits((float) ratingByPlace[places[i]] + 0f);
            keys[i] = (long) (bits ^ (bits >> 31 >>> 1)) << 32 | places[i];
        }
        Arrays.sort(keys);
        for (int i = 0; i < keys.length; i++) {
            parties[i + 1] = (int) keys[i];
            ratings[i + 1] = ratingByPlace[parties[i + 1]];
        }
    }

    /** Gives each of its parties' rungs, by their places. */
    void writeRungs(int[] rungByPlace) {
        for (int rung = 1; rung < parties.length - 1; rung++) {
            rungByPlace[parties[rung]] = rung;
        }
    }

    /** The first whose rating is not below this. */
    int rungFor(double rating) {
        int low = 1;
        for (int high = ratings.length - 1; low < high; ) {
            int middle = (low + high) >>> 1;
            if (ratings[middle] < rating) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Finds up to so many around a rung, within the tolerance, and gives their number. */
    int gather(int rung, double rating, double tolerance, int most, int exceptPlace) {
        count = 0;
        int up = follow(above, rung);
        int down = follow(below, rung - 1);
        while (count < most && (down > 0 || up < ratings.length - 1)) {
            boolean upward = down == 0 || (up < ratings.length - 1 && ratings[up] - rating < rating - ratings[down]);
            int next = upward ? up : down;
            double distance = Math.abs(ratings[next] - rating);
            if (distance > tolerance) {
                break;
            } else if (parties[next] != exceptPlace) {
                distances[count] = distance;
                found[count++] = parties[next];
            }
            up = upward ? follow(above, up + 1) : up;
            down = upward ? down : follow(below, down - 1);
        }
        return count;
    }

    private static int follow(int[] next, int from) {
        int rung = from;
        while (next[rung] != rung) {
            next[rung] = next[next[rung]];
            rung = next[rung];
        }
        return rung;
    }

    int count() {
        return count;
    }

    int place(int nth) {
        return found[nth];
    }

    double distance(int nth) {
        return distances[nth];
    }

    void take(int rung) {
        above[rung] = rung + 1;
        below[rung] = rung - 1;
    }
}
