package dev.statewire.room;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.SeatKey;
import dev.statewire.client.State;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Call;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.world.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RoomOptionsTest {
    record Rules(String mode, String map, int seats, String title) {}

    private static final Endpoint<Up, Down> DUEL = Endpoint.of("duel", Up.class, Down.class)
            .withOptions(Rules.class, "mode", "map")
            .withComponents();

    private final Machine on = new Machine();
    private final Map<String, Room<Up, Down>> rooms = new HashMap<>();
    private final List<Object> heard = new ArrayList<>();

    @BeforeEach
    void serve() {
        on.start(RoomType.of(DUEL, 8, room -> {
            Rules rules = room.options(Rules.class);
            if ("rude".equals(rules.title())) {
                throw new Refusal("choose another title");
            }
            room.seats().limit(rules.seats());
            room.seats().allowSpectators(1, Text.class);
            room.on(Text.class, (from, text) -> heard.add(text));
            room.answer(Twice.class, (from, twice) -> 2 * twice.n());
            room.onEvent(NoShow.class, heard::add);
            rooms.put(room.name(), room);
        }));
    }

    @AfterEach
    void close() {
        on.close();
    }

    private Client.Builder<Up, Down> player(String id, int seats) {
        return on.client(DUEL, id).options(new Rules("duel", "dunes", seats, "by " + id));
    }

    private Room<Up, Down> roomOf(Client<?, ?> client) {
        return rooms.get(client.room().orElseThrow());
    }

    @Test
    void aRoomHasItsMakersOptionsAndSeatsThroughACrash() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 2).newRoom());
        on.sim.connect(player("bob", 8).room(ann.room().orElseThrow()));
        on.crash();

        assertThat(roomOf(ann).options(Rules.class)).isEqualTo(new Rules("duel", "dunes", 2, "by ann"));
        assertThat(on.refusalOf(on.client(DUEL, "cy").room(ann.room().orElseThrow())))
                .isEqualTo(Code.FULL.because("all 2 seats are taken"));
    }

    @Test
    void aLimitThatAHandlerHasSetOutlastsThatOfSetUp() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 1).newRoom());
        roomOf(ann).seats().limit(3);
        on.restart();

        assertThat(roomOf(ann).seats().limit()).isEqualTo(3);
    }

    @Test
    void optionsThatTheRoomRefusesMakeNoRoomAndNoNoise() {
        assertThat(on.refusalOf(on.client(DUEL, "ann")
                        .options(new Rules("duel", "dunes", 2, "rude"))
                        .newRoom()))
                .isEqualTo(Code.REFUSED.because("choose another title"));
        assertThat(on.refusalOf(player("ann", 9))).isEqualTo(Code.REFUSED.because("a room has 1 to 8 seats, not 9"));
        assertThat(on.refusalOf(on.client(DUEL, "ann").options(new Rules("duel", "dunes", 2, "x".repeat(9000))))
                        .message())
                .contains("over the limit of 8192 bytes");

        assertThat(on.disk).isEmpty();
        assertThat(on.log.lines).isEmpty();
    }

    @Test
    void oneClientsBadOptionsDoNotCostThoseWhoCameWithIt() {
        Client<Up, Down> rude = on.client(DUEL, "ann")
                .options(new Rules("duel", "dunes", 2, "rude"))
                .build();
        CompletableFuture<Void> refused = rude.connect();

        assertThat(roomOf(on.sim.connect(player("bob", 2))).options(Rules.class).title())
                .isEqualTo("by bob");
        assertThat(refused).isCompletedExceptionally();
    }

    @Test
    void aCrowdFillsRoomsExactlyAndOnlyThoseWithItsModeAndMap() {
        List<Client<Up, Down>> crowd = IntStream.range(0, 600)
                .mapToObj(i -> on.client(DUEL, "p" + i)
                        .options(new Rules(i % 2 == 0 ? "duel" : "race", i % 3 == 0 ? "dunes" : "ice", 4, "by " + i))
                        .build())
                .toList();
        on.sim.await(
                "all",
                CompletableFuture.allOf(crowd.stream().map(Client::connect).toArray(CompletableFuture[]::new)));

        assertThat(crowd.stream()
                        .collect(Collectors.groupingBy(this::roomOf, Collectors.counting()))
                        .values())
                .hasSize(150)
                .containsOnly(4L);
        for (int i = 0; i < crowd.size(); i++) {
            Rules rules = roomOf(crowd.get(i)).options(Rules.class);
            assertThat(List.of(rules.mode(), rules.map()))
                    .containsExactly(i % 2 == 0 ? "duel" : "race", i % 3 == 0 ? "dunes" : "ice");
        }
    }

    @Test
    void aPublicRoomThatWasMadeIsHandedOutAndAPrivateOneIsNot() {
        Client<Up, Down> secret = on.sim.connect(player("ann", 4).newPrivateRoom());
        Client<Up, Down> open = on.sim.connect(player("bob", 4).newRoom());
        on.restart();

        assertThat(on.sim.connect(player("cy", 4)).room()).isEqualTo(open.room());
        assertThat(open.code()).isEmpty();
        String code = secret.code().orElseThrow();
        assertThat(code)
                .matches("[2-9A-HJKMNP-Z]{6}")
                .isEqualTo(roomOf(secret).code().orElseThrow());
        String typed = " " + code.substring(0, 3).toLowerCase(Locale.ROOT) + "-" + code.substring(3);
        assertThat(on.sim.connect(on.client(DUEL, "di").code(typed)).room()).isEqualTo(secret.room());
    }

    @Test
    void aLostWelcomeMakesNoSecondRoom() {
        for (int cutAfterMs = 1; cutAfterMs < 20; cutAfterMs++) {
            on.sim.after(ofMillis(cutAfterMs), on::cutLinks);
            on.sim.connect(player("p" + cutAfterMs, 2).newPrivateRoom());
            on.sim.run(ofSeconds(15));

            assertThat(on.server.rooms()).hasSize(cutAfterMs);
        }
    }

    @Test
    void wrongCodesAreLimitedAndThenEvenARightOneTellsNothing() {
        String code = on.sim.connect(player("ann", 8).newPrivateRoom()).code().orElseThrow();
        for (int i = 0; i < 20; i++) {
            on.sim.connect(on.client(DUEL, "bob").code(code));
        }
        for (int i = 0; i < 10; i++) {
            assertThat(on.refusalOf(on.client(DUEL, "bob").code("222222")))
                    .isEqualTo(Code.NO_ROOM.because("no room has the code 222222"));
        }

        assertThat(on.refusalOf(on.client(DUEL, "bob").code(code)))
                .isEqualTo(Code.REFUSED.because("too many wrong codes; wait a minute"));
        on.sim.connect(on.client(DUEL, "cy").code(code));
        on.sim.run(ofSeconds(7));
        on.sim.connect(on.client(DUEL, "bob").code(code));
    }

    @Test
    void aClaimToHaveASeatInAPrivateRoomIsLimitedTooAndNoGuessHoldsAResumeUp() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 8).newPrivateRoom());
        for (int i = 0; i < 11; i++) {
            on.refusalOf(on.client(DUEL, "ann").code("222222"));
        }
        List<Client<Up, Down>> probes = IntStream.range(0, 40)
                .mapToObj(i -> player("eve", 8)
                        .returnTo(new SeatKey("private~222222", "0123456789abcdef" + i))
                        .reconnect(ofSeconds(60), ofSeconds(60))
                        .build())
                .toList();
        List<CompletableFuture<Void>> attempts =
                probes.stream().map(Client::connect).toList();
        on.sim.run(ofSeconds(1));

        assertThat(attempts)
                .as("told that there is no such seat")
                .filteredOn(CompletableFuture::isDone)
                .hasSize(30);
        on.cutLinks();
        on.sim.run(ofSeconds(1));
        assertThat(ann.state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void newIdentitiesDoNotGetRoundThatLimit() {
        on.diskTime = () -> Duration.ZERO;
        List<Client<Up, Down>> guessers = IntStream.range(0, 700)
                .mapToObj(i -> on.client(DUEL, "p" + i)
                        .code("222222")
                        .reconnect(ofSeconds(9), ofSeconds(9))
                        .connectTimeout(ofSeconds(3))
                        .build())
                .toList();
        List<CompletableFuture<Void>> attempts =
                guessers.stream().map(Client::connect).toList();
        on.sim.run(ofSeconds(4));

        assertThat(attempts).allMatch(CompletableFuture::isCompletedExceptionally);
        assertThat(guessers)
                .filteredOn(client -> client.reason().orElseThrow().code() == Code.NO_ROOM)
                .hasSize(600);
    }

    @Test
    void aSpectatorTakesNoSeatAndSendsOnlyWhatItMay() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 1).newRoom());
        String name = ann.room().orElseThrow();
        Client<Up, Down> fan = on.sim.connect(on.client(DUEL, "fan").room(name).spectate());
        on.crash();
        fan.send(new Text("go"));
        Call<Integer> move = fan.request(new Twice(1));
        on.settle();

        assertThat(roomOf(ann).members()).extracting(Member::isSpectator).containsExactly(false, true);
        assertThat(roomOf(ann).seats().taken()).isEqualTo(1);
        assertThat(fan.world().with(Player.class)).hasSize(1);
        assertThat(heard).containsExactly(new Text("go"));
        assertThat(move.outcome()).isEqualTo(Call.Outcome.REJECTED);
        assertThat(on.refusalOf(on.client(DUEL, "another").room(name).spectate()))
                .isEqualTo(Code.FULL.because("all 1 places for spectators are taken"));
        assertThat(on.refusalOf(on.client(DUEL, "fan").room("nowhere").spectate())
                        .code())
                .isEqualTo(Code.NO_ROOM);
    }

    @Test
    void aReservedSeatIsKeptThroughACrashForItsPlayerOrUntilItsTime() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 3).newRoom());
        String name = ann.room().orElseThrow();
        roomOf(ann).seats().reserve("bob", ofSeconds(30));
        roomOf(ann).seats().reserve("cy", ofSeconds(30));
        assertThatThrownBy(() -> roomOf(ann).seats().reserve("di", ofSeconds(30)))
                .isInstanceOf(Refusal.class);
        ann.send(new Text("commit"));
        on.settle();
        on.crash();

        assertThat(on.refusalOf(on.client(DUEL, "di").room(name)).code()).isEqualTo(Code.FULL);
        on.sim.connect(on.client(DUEL, "bob").room(name));
        on.sim.run(ofSeconds(31));

        assertThat(heard).containsExactly(new Text("commit"), new NoShow("cy"));
        assertThat(on.sim.connect(player("di", 3)).room()).contains(name);
    }

    @Test
    void aRoomThatTheBackendMakesIsHandedOutAndClosesIfNobodyComes() {
        Backend backend = on.server.backend();
        NewRoom wanted = NewRoom.of(DUEL).withOptions(new Rules("duel", "dunes", 2, "by us"));
        Address visited = on.sim.await("a room", backend.create(wanted));
        Address ignored = on.sim.await("a room", backend.create(wanted.withCode(), "order 7"));
        on.sim.run(ofSeconds(20));
        on.restart();

        assertThat(on.sim.await("the same", on.server.backend().create(wanted.withCode(), "order 7")))
                .isEqualTo(ignored);
        Client<Up, Down> ann = on.sim.connect(player("ann", 2));
        assertThat(ann.room()).contains(visited.room());
        ann.close();
        on.sim.run(ofSeconds(20));
        assertThat(on.disk).containsOnlyKeys(ignored);
        on.sim.run(ofSeconds(30));
        assertThat(on.disk).isEmpty();
    }

    @Test
    void theBackendHearsWhyARoomWasNotMade() {
        Backend backend = on.server.backend();
        NewRoom named = NewRoom.of(DUEL).named("final").withOptions(new Rules("duel", "dunes", 2, ""));
        on.sim.await("a room", backend.create(named));

        assertThatThrownBy(() -> on.sim.await("a refusal", backend.create(named)))
                .hasMessage("the room exists");
        assertThatThrownBy(() -> on.sim.await("a refusal", backend.create(NewRoom.of(DUEL))))
                .hasMessage("a room has 1 to 8 seats, not 0");
    }

    @Test
    void watchingFromASecondClientDoesNotEndOnesOwnGame() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 2));

        assertThat(on.refusalOf(on.client(DUEL, "ann")
                                .room(ann.room().orElseThrow())
                                .spectate())
                        .code())
                .isEqualTo(Code.DUPLICATE);
        assertThat(ann.state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void afterACrashARoomClosesAsSoonAsItsMembersHaveLeft() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 2));
        on.crash();
        on.sim.run(ofSeconds(2));

        ann.close();
        on.sim.run(ofSeconds(1));

        assertThat(on.server.rooms()).isEmpty();
    }

    @Test
    void aClientThatIsBackBeforeTheRoomsAreIsSentToOneOfThem() {
        Client<Up, Down> ann = on.sim.connect(player("ann", 2));
        on.diskTime = () -> ofMillis(300);
        on.kill();
        serve();

        assertThat(on.sim.connect(player("bob", 2)).room()).isEqualTo(ann.room());
    }
}
