package dev.statewire.matchmaking;

import java.time.Duration;
import java.util.List;

/**
 * Players who are matched together or not at all. One who plays alone is a party of one.
 *
 * @param rating the mean of theirs
 * @param waited since the last of them came
 * @param overdue whether that is past the time limit, so that this round is its last
 */
public record Party(List<Entrant> players, double rating, Duration waited, boolean overdue) {
    public static Party of(List<Entrant> players, Duration waited, boolean overdue) {
        double sum = 0;
        for (Entrant player : players) {
            sum += player.rating();
        }
        return new Party(List.copyOf(players), sum / players.size(), waited, overdue);
    }

    public int size() {
        return players.size();
    }

    /** That of its first player; empty if there is none. */
    public String property(String name) {
        return players.get(0).properties().getOrDefault(name, "");
    }
}
