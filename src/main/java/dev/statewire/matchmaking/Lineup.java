package dev.statewire.matchmaking;

import java.util.List;
import java.util.stream.Stream;

/** A match that a {@link Rule} proposes: the parties of each team. */
public record Lineup(List<List<Party>> teams) {
    /** All in team 0. */
    public static Lineup of(List<Party> parties) {
        return new Lineup(List.of(parties));
    }

    /** Each as a team of its own. */
    public static Lineup versus(Party... teams) {
        return new Lineup(Stream.of(teams).map(List::of).toList());
    }
}
