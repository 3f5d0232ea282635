package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Objects that lead back to themselves, or a long way from where they start. */
class CyclesTest extends RoundTrips {
    record Team(String name, Set<Fighter> fighters) {
        Team {
            fighters = new HashSet<>(fighters);
        }
    }

    /** What hashes it is stored after a subclass's fields, and is no plain value. */
    static class Keyed {
        Object key;

        @Override
        public final boolean equals(Object other) {
            return other instanceof Keyed keyed && Objects.equals(key, keyed.key);
        }

        @Override
        public final int hashCode() {
            return Objects.hashCode(key);
        }
    }

    static final class Fighter extends Keyed {
        Team team;
        Set<Fighter> rivals = new HashSet<>();
    }

    @Test
    void aCycleThroughRecordsAndHashTablesIsClosed() {
        List<Fighter> fighters = Stream.generate(Fighter::new).limit(3).toList();
        fighters.forEach(fighter -> fighter.key = List.of("n" + System.identityHashCode(fighter)));
        Team team = new Team("red", Set.copyOf(fighters));
        fighters.forEach(fighter -> {
            fighter.team = team;
            fighter.rivals.addAll(fighters);
        });

        for (Team copy : List.of(copy(team), copy(fighters.get(0)).team)) {
            assertThat(copy.fighters()).hasSize(3).allSatisfy(fighter -> {
                assertThat(fighter.team).isSameAs(copy);
                assertThat(copy.fighters().contains(fighter) && fighter.rivals.containsAll(fighters))
                        .isTrue();
            });
        }
    }

    record Id(String realm, List<Integer> path) {}

    record Lane(Port from, Port to) {}

    record Tolls(Map<Port, Integer> to) {
        Tolls {
            to = Map.copyOf(to);
        }
    }

    static final class Port extends Keyed {
        Set<Port> near;
        Map<Lane, Integer> lanes;
        Tolls tolls;
    }

    @Test
    void anImmutableTableInACycleFindsItsKeys() {
        List<Port> ports = Stream.generate(Port::new).limit(5).toList();
        IntStream.range(0, 5).forEach(n -> ports.get(n).key = new Id("sea", List.of(n)));
        for (Port port : ports) {
            port.near = Set.copyOf(ports);
            port.lanes = ports.stream().collect(Collectors.toUnmodifiableMap(to -> new Lane(port, to), to -> 1));
            port.tolls = new Tolls(ports.stream().collect(Collectors.toMap(to -> to, to -> 2)));
        }

        for (Collection<Port> copies : List.of(copy(ports), copy(ports.get(0).near), copy(ports.get(1)).near)) {
            assertThat(copies).hasSize(5);
            for (Port port : copies) {
                assertThat(ports.stream()
                                .map(to -> port.near.contains(to) + " " + port.lanes.get(new Lane(port, to)) + " "
                                        + port.tolls.to().get(to)))
                        .containsOnly("true 1 2");
            }
        }
        assertThat(reports).isEmpty();
    }

    static final class Game {
        final List<Player> players = new ArrayList<>();
        Round round;
    }

    record Round(List<Set<Player>> sides) {
        Round {
            sides = List.copyOf(sides);
        }
    }

    static final class Player {
        Set<Player> friends;
        Game game;
        boolean hashedByGame;

        @Override
        @SuppressWarnings("ReferenceEquality")
        public boolean equals(Object other) {
            return this == other;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(this) + (hashedByGame && game != null ? 7919 : 0);
        }
    }

    private static Game game(boolean hashedByGame) {
        Game game = new Game();
        Stream.generate(Player::new).limit(50).forEach(game.players::add);
        for (Player player : game.players) {
            player.game = game;
            player.hashedByGame = hashedByGame;
        }
        game.players.forEach(player -> player.friends = Set.copyOf(game.players));
        game.round = new Round(List.of(Set.of(game.players.get(0)), Set.of(game.players.get(1))));
        return game;
    }

    @Test
    void aRecordInACycleIsGivenItsImmutableTablesWhole() {
        Game copy = copy(game(false));

        assertThat(copy.round.sides()).containsExactly(Set.of(copy.players.get(0)), Set.of(copy.players.get(1)));
        assertThat(reports).isEmpty();
    }

    @Test
    void oneWhoseKeysAreHashedByTheCycleKeepsThemAndIsReported() {
        assertThat(copy(game(true)).players)
                .allSatisfy(player -> assertThat(player.friends.size()).isEqualTo(50));
        assertThat(reports)
                .isNotEmpty()
                .allMatch(line -> line.contains("Player.friends holds all its keys but cannot"));
    }

    @Test
    void anOrdinaryTableFindsEvenSuchKeys() {
        Game game = game(true);
        game.round = null;
        game.players.forEach(player -> player.friends = new HashSet<>(game.players));

        List<Player> players = copy(game).players;

        assertThat(players)
                .allSatisfy(player ->
                        assertThat(player.friends.containsAll(players)).isTrue());
        assertThat(reports).isEmpty();
    }

    static final class Link {
        Link next;
    }

    record Chain(int n, Chain rest) {}

    record Town(int n, List<Town> roads) {}

    @Test
    @SuppressWarnings("ReferenceEquality") // Printing a ring for a failure would never end.
    void noDepthOverflowsTheStack() {
        int length = 20_000;
        Link link = null;
        Chain chain = null;
        List<Town> ring = IntStream.range(0, length)
                .mapToObj(n -> new Town(n, new ArrayList<>()))
                .toList();
        for (int n = 0; n < length; n++) {
            Link before = new Link();
            before.next = link;
            link = before;
            chain = new Chain(n, chain);
            ring.get(n).roads().add(ring.get((n + 1) % length));
        }

        Town first = copy(ring.get(0));

        assertThat(Stream.iterate(copy(link), Objects::nonNull, each -> each.next)
                        .count())
                .isEqualTo(length);
        assertThat(Stream.iterate(copy(chain), Objects::nonNull, Chain::rest).count())
                .isEqualTo(length);
        assertThat(Stream.iterate(first, town -> town.roads().get(0))
                                .skip(length)
                                .findFirst()
                                .orElseThrow()
                        == first)
                .isTrue();
        assertThat(reports).isEmpty();
    }

    static final class Ladder {
        final Set<String> order = new TreeSet<>(new ByPoints(this));
        final Map<String, Integer> points = new HashMap<>();
    }

    record ByPoints(Ladder ladder) implements Comparator<String> {
        @Override
        public int compare(String a, String b) {
            return ladder.points.getOrDefault(a, 0) - ladder.points.getOrDefault(b, 0);
        }
    }

    @Test
    void aSortedSetWaitsForTheFieldThatOrdersIt() {
        Ladder ladder = new Ladder();
        ladder.order.addAll(filled(ladder.points).keySet());

        assertThat(copy(ladder).order).containsExactly("an", "zoe", "maxi");
    }
}
