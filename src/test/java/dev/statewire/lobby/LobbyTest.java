package dev.statewire.lobby;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.client.State;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Json;
import dev.statewire.lobby.LobbyProtocol.Changed;
import dev.statewire.room.Companion;
import dev.statewire.room.Counters;
import dev.statewire.room.NewRoom;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LobbyTest {
    record Card(String title, String mode, int level) {}

    record Show(Card card) implements Request<Void> {}

    record Close() implements Request<Void> {}

    private static final Endpoint<Up, Down> DUEL =
            Endpoint.of("duel", Up.class, Down.class).withOptions(Card.class).withListing(Card.class);

    private static class Duel implements RoomType<Up, Down> {
        @Override
        public Endpoint<Up, Down> endpoint() {
            return DUEL;
        }

        @Override
        public int seats() {
            return 2;
        }

        @Override
        public Duration keepEmpty() {
            return ofHours(1);
        }

        @Override
        public List<Companion<?, ?>> companions() {
            return List.of(Lobby.of(this));
        }

        @Override
        public void setUp(Room<Up, Down> room) {
            room.onCreate(() -> Lobby.list(room, room.options(Card.class)));
            room.calls().on(Show.class, show -> Lobby.list(room, show.card()));
            room.calls().on(Close.class, close -> room.close("done"));
        }
    }

    private final Simulation sim = new Simulation(1);
    private RoomServer server = sim.savingServer(new Duel());

    private Address make(String title, String mode, int level) {
        return sim.await(
                "a room",
                server.backend().create(NewRoom.of(DUEL).named(title).withOptions(new Card(title, mode, level))));
    }

    private RoomList<Card> follow(Query query) {
        sim.run(ofSeconds(1));
        return sim.await("the list", RoomList.follow(sim.client(DUEL), Card.class, query));
    }

    private List<String> titles(RoomList<Card> list) {
        sim.run(ofSeconds(1));
        return list.rooms().stream().map(row -> row.card().title()).toList();
    }

    private void crash() {
        sim.crash();
        server = sim.savingServer(new Duel());
        sim.run(ofSeconds(3));
    }

    @Test
    void aListIsFilteredSortedAndBoundedAndFollowsItsRooms() {
        make("a", "duel", 1);
        make("b", "race", 9);
        Address c = make("c", "duel", 3);
        make("d", "duel", 2);
        RoomList<Card> list = follow(
                Query.all().where("mode", "duel").joinable().sortedBy("-level").first(2));
        assertThat(titles(list)).containsExactly("c", "d");

        sim.connect(sim.client(DUEL).room("d"));
        assertThat(titles(list)).containsExactly("c", "d");
        assertThat(list.rooms().get(1))
                .extracting(Listing::players, Listing::free, Listing::seats)
                .containsExactly(1, 1, 2);
        sim.connect(sim.client(DUEL).room("d"));
        assertThat(titles(list)).containsExactly("c", "a");
        crash();
        sim.await("the close", server.backend().call(c, new Close()));
        assertThat(titles(list)).containsExactly("a");
        sim.await("the query", list.setQuery(Query.all().containing("title", "B")));
        assertThat(titles(list)).containsExactly("b");
        assertThat(sim.problems()).isEmpty();
    }

    @Test
    void textIsFoundHoweverItsLettersAreComposed() {
        Address room = make("a", "duel", 1);
        sim.await("the card", server.backend().call(room, new Show(new Card("Caf\u00e9 2", "duel", 1))));
        sim.run(ofSeconds(1));

        assertThat(titles(follow(Query.all().containing("title", "FE\u0301 \uff12"))))
                .containsExactly("Caf\u00e9 2");
    }

    @Test
    void allConditionsOnOneFieldHold() {
        IntStream.rangeClosed(1, 5).forEach(level -> make("r" + level, "duel", level));

        Query query = Query.all()
                .between("level", 2, 9)
                .between("level", 0, 4)
                .where("level", 1, 2, 3, 5)
                .where("level", 1, 3, 4, 5);

        assertThat(titles(follow(query))).containsExactly("r3");
    }

    @Test
    void aPrivateRoomNeverShows() {
        RoomList<Card> list = follow(Query.all());
        sim.connect(sim.client(DUEL).options(new Card("secret", "duel", 1)).newPrivateRoom());
        sim.connect(sim.client(DUEL).options(new Card("open", "duel", 1)).newRoom());

        assertThat(titles(list)).containsExactly("open");
    }

    @Test
    void aClientThatLosesItsSessionFollowsAgain() {
        Network network = sim.network();
        RoomList<Card> list =
                sim.await("the list", RoomList.follow(sim.client(DUEL, network), Card.class, Query.all()));
        network.outage(ofMinutes(2));
        make("a", "duel", 1);
        sim.run(ofMinutes(3));

        assertThat(titles(list)).containsExactly("a");
    }

    @Test
    void aLobbyThatHasSleptStillHasItsRoomsAndAnswersTheBackend() {
        make("a", "duel", 1);
        sim.run(ofMinutes(5));
        assertThat(server.find(Lobby.address(DUEL))).isEmpty();

        assertThat(sim.await("the list", server.backend().call(Lobby.address(DUEL), new Lobby.Find(Query.all()))))
                .extracting(Listing::room)
                .containsExactly("a");
    }

    @Test
    void theRowOfARoomThatWasLostIsSweptAndNoOther() {
        make("a", "duel", 1);
        JsonNode card = Json.mapper().valueToTree(new Card("lost", "duel", 1));
        sim.await(
                "a row",
                server.backend()
                        .call(
                                Lobby.address(DUEL),
                                new LobbyProtocol.PutListing(new Listing<>("lost", 0, 2, 2, true, 0, card), 1)));
        RoomList<Card> list = follow(Query.all());
        assertThat(titles(list)).containsExactly("lost", "a");

        sim.run(ofMinutes(11));
        assertThat(titles(list)).containsExactly("a");
    }

    @Test
    void aListedRoomIsLeftToSleep() {
        List<String> starts = new ArrayList<>();
        sim.crash();
        server = sim.savingServer(new Duel() {
            @Override
            public Duration keepAsleep() {
                return ofDays(7);
            }

            @Override
            public void setUp(Room<Up, Down> room) {
                starts.add(room.name());
                super.setUp(room);
            }
        });
        make("a", "duel", 1);
        RoomList<Card> list = follow(Query.all());

        sim.run(ofHours(3));

        assertThat(starts).containsExactly("a");
        assertThat(titles(list)).containsExactly("a");
    }

    @Test
    void aBadQueryAndALargeCardAreRefusedWithTheirCause() {
        Address a = make("a", "duel", 1);

        assertThatThrownBy(() -> follow(Query.all().sortedBy("-levle")))
                .hasMessage(
                        "a room has no field \"levle\", only title, mode, level, players, seats, free, open, created");
        assertThatThrownBy(() -> follow(Query.all().first(101))).hasMessage("a list has 1 to 100 rooms, not 101");
        assertThatThrownBy(() -> sim.await(
                        "a refusal", server.backend().call(a, new Show(new Card("x".repeat(1024), "duel", 1)))))
                .hasMessageContaining("over the limit of 1024 bytes");
    }

    @Test
    void aQueryThatCannotBeReadIsRejectedAndEndsNothing() {
        var client = sim.connect(sim.client(LobbyProtocol.endpointOf(DUEL)).room(LobbyProtocol.ROOM));
        Map.of("{\"limit\":1.5}", "limit", "{\"where\":{\"free\":{\"gte\":1}}}", "not \"gte\"")
                .forEach((query, cause) -> assertThatThrownBy(() -> sim.await(
                                "a refusal",
                                client.request(new LobbyProtocol.Follow("l", Json.parse(query, JsonNode.class)))
                                        .answer()))
                        .hasMessageContaining(cause));

        assertThat(client.state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aListWhoseCardsCannotBeReadFails() {
        record Other(int title) {}
        make("a", "duel", 1);
        sim.run(ofSeconds(1));

        assertThatThrownBy(() -> sim.await("the list", RoomList.follow(sim.client(DUEL), Other.class, Query.all())))
                .hasMessageContaining("title");
    }

    @Test
    void withTenThousandRoomsOneChangeCostsOneRow() {
        Address moving = make("moving", "duel", 0);
        CompletableFuture<?>[] rows = IntStream.range(1, 10_000)
                .mapToObj(i -> new Listing<JsonNode>(
                        "r" + i, 0, 2, 2, true, 0, Json.mapper().valueToTree(new Card("r" + i, "duel", i))))
                .map(row -> server.backend().call(Lobby.address(DUEL), new LobbyProtocol.PutListing(row, 1)))
                .toArray(CompletableFuture[]::new);
        sim.await("the rows", CompletableFuture.allOf(rows));
        RoomList<Card> list = follow(Query.all().sortedBy("-level").first(100));
        Counters lobby = server.counters(LobbyProtocol.endpointOf(DUEL));
        sim.run(ofSeconds(1));
        long before = lobby.bytesOut();

        sim.await("a change", server.backend().call(moving, new Show(new Card("moving", "duel", 5))));
        sim.run(ofSeconds(1));
        assertThat(lobby.bytesOut()).isEqualTo(before);

        sim.await("a change", server.backend().call(moving, new Show(new Card("moving", "duel", 20_000))));
        assertThat(titles(list)).hasSize(100).startsWith("moving", "r9999");
        assertThat(lobby.bytesOut() - before).isLessThan(250);
    }

    @Test
    void whateverChangesAClientThatAppliesThemHasTheQuerysFirstRows() {
        for (int seed = 0; seed < 30; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Query query = Query.all()
                    .between("level", 2, 40)
                    .sortedBy(seed % 2 == 0 ? "level" : "-level")
                    .first(1 + random.nextInt(6));
            Map<String, Row> rows = new HashMap<>();
            View view = new View("v", query, rows.values());
            List<Listing<JsonNode>> shown = new ArrayList<>();
            for (int step = 0; step < 2000; step++) {
                boolean shrinking = step / 250 % 2 == 1;
                String room = shrinking && !shown.isEmpty() ? shown.get(0).room() : "r" + random.nextInt(150);
                JsonNode card = Json.mapper().valueToTree(new Card(room, "duel", random.nextInt(50)));
                Row now = random.nextInt(10) < (shrinking ? 6 : 1)
                        ? null
                        : new Row(new Listing<>(room, step, 2, 2, true, 0, card));
                Changed change = view.change(now == null ? rows.remove(room) : rows.put(room, now), now);
                if (change != null) {
                    shown.removeIf(row -> row.room().equals(change.gone()));
                    Optional.ofNullable(change.row()).ifPresent(row -> shown.add(change.index(), row));
                    shown.subList(Math.min(query.limit(), shown.size()), shown.size())
                            .clear();
                }

                assertThat(shown)
                        .isEqualTo(rows.values().stream()
                                .filter(query::matches)
                                .sorted(query.order())
                                .limit(query.limit())
                                .map(Row::listing)
                                .toList());
            }
        }
    }
}
