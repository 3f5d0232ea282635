package dev.statewire.matchmaking;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/** Says who plays with whom. It runs on the queue's thread, up to four times a second for each kind of options, and must not block. */
@FunctionalInterface
public interface Rule {
    /**
     * Gives the matches to start now. A team may be short, and then starts so. No party may be in two.
     *
     * @param waiting from the front of the queue; all of them have matching options. It may be changed.
     */
    List<Lineup> match(Format format, List<Party> waiting);

    /** Chooses who fills an opening. Unless overridden, it is the first that fit and are within the tolerance of either side. The list is read-only. */
    default List<Party> fill(Format format, Opening opening, List<Party> waiting) {
        List<Party> chosen = new ArrayList<>();
        int free = opening.seats();
        for (int i = 0; i < waiting.size() && free > 0; i++) {
            Party party = waiting.get(i);
            double tolerance = Math.max(format.toleranceAfter(party.waited()), format.toleranceAfter(opening.waited()));
            if (party.size() <= free && Math.abs(party.rating() - opening.rating()) <= tolerance) {
                chosen.add(party);
                free -= party.size();
            }
        }
        return chosen;
    }

    /** The usual rule. From the front, each party gets those whose ratings are nearest, within its tolerance, in even teams. */
    static Rule byRating() {
        return (format, waiting) -> new RatingRound(format, waiting).run();
    }

    /** This rule among those alone who have the same value of a property, such as a region. */
    default Rule withSame(String property) {
        Rule inner = this;
        return new Rule() {
            @Override
            public List<Lineup> match(Format format, List<Party> waiting) {
                return waiting.stream()
                        .collect(Collectors.groupingBy(
                                party -> party.property(property), LinkedHashMap::new, Collectors.toList()))
                        .values()
                        .stream()
                        .flatMap(alike -> inner.match(format, alike).stream())
                        .toList();
            }

            @Override
            public List<Party> fill(Format format, Opening opening, List<Party> waiting) {
                String wanted = opening.properties().getOrDefault(property, "");
                return inner.fill(
                        format,
                        opening,
                        waiting.stream()
                                .filter(party -> party.property(property).equals(wanted))
                                .toList());
            }
        };
    }
}
