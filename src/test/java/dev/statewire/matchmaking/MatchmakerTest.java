package dev.statewire.matchmaking;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.matchmaking.Standing.Stage;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Companion;
import dev.statewire.room.Limits;
import dev.statewire.room.NewRoom;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MatchmakerTest {
    record Rules(String mode, boolean rude) {
        Rules(String mode) {
            this(mode, false);
        }
    }

    record Starts(List<Match> matches) {}

    private static final Endpoint<Up, Down> DUEL =
            Endpoint.of("duel", Up.class, Down.class).withOptions(Rules.class, "mode");
    private static final Seek SEEK = Seek.rated(1000).withOptions(new Rules("duel"));

    private final Map<String, Room<Up, Down>> rooms = new HashMap<>();
    private Simulation sim = new Simulation(1);
    private RoomServer server;
    private RoomType<Up, Down> type;
    private boolean replaces;
    private boolean createOnCall;
    private Consumer<Room<Up, Down>> more = room -> {};

    private void serve(Format format) {
        serve(game -> Matchmaker.of(game, format));
    }

    private void serve(Function<RoomType<Up, Down>, Matchmaker> matchmaker) {
        type = new RoomType<>() {
            @Override
            public Endpoint<Up, Down> endpoint() {
                return DUEL;
            }

            @Override
            public List<Companion<?, ?>> companions() {
                return List.of(matchmaker.apply(this));
            }

            @Override
            public boolean createOnCall() {
                return createOnCall;
            }

            @Override
            public void setUp(Room<Up, Down> room) {
                if ("retired".equals(room.options(Rules.class).mode())) {
                    throw new Refusal("that mode is gone");
                } else if (room.options(Rules.class).rude()) {
                    throw new Refusal("be polite");
                }
                rooms.put(room.name(), room);
                more.accept(room);
                Starts starts = room.state(Starts.class, () -> new Starts(new ArrayList<>()));
                Match.onStart(room, starts.matches()::add);
                room.onLeave((member, why) -> {
                    if (replaces) {
                        Match.replace(room, member);
                    }
                });
            }
        };
        server = sim.savingServer(type);
    }

    private final class Player {
        final Network network = sim.network();
        final Client.Builder<Up, Down> builder = sim.client(DUEL, network);
        final List<Stage> stages = new ArrayList<>();
        final List<Progress> progress = new ArrayList<>();
        final QueueTicket<Up, Down> ticket;
        final CompletableFuture<Client<Up, Down>> match;

        Player(Seek seek) {
            this(seek, null);
        }

        /** @param key of an earlier player whose identity it has; null for a new one */
        Player(Seek seek, String key) {
            if (key != null) {
                builder.key(key);
            }
            ticket = new QueueTicket<>(builder, seek);
            ticket.onStanding(standing -> stages.add(standing.stage()));
            ticket.onProgress(progress::add);
            match = ticket.enter();
        }

        Player waiting() {
            sim.await("the ticket", () -> !stages.isEmpty());
            return this;
        }

        /** Its client of the game never gets through. */
        Player absent() {
            ticket.onMatched(Client::close);
            return this;
        }

        Client<Up, Down> client() {
            return sim.await("the match", match);
        }

        Room<Up, Down> room() {
            return rooms.get(client().room().orElseThrow());
        }

        QueueTicket.NoMatch failure() {
            return catchThrowableOfType(QueueTicket.NoMatch.class, this::client);
        }
    }

    private static List<Match> startsOf(Room<Up, Down> room) {
        return room.state(Starts.class, () -> null).matches();
    }

    @Test
    void playersWithMatchingOptionsMeetOnceTheirToleranceHasWidened() {
        serve(Format.teams(2, 1));
        Player ann = new Player(SEEK.withProperty("hero", "monk")).waiting();
        Player other = new Player(SEEK.withOptions(new Rules("race"))).waiting();
        Player bob = new Player(Seek.rated(1200).withOptions(new Rules("duel")));

        assertThat(ann.room()).isSameAs(bob.room());
        assertThat(sim.now()).isBetween(ofSeconds(5), ofSeconds(6));
        assertThat(ann.stages).containsExactly(Stage.WAITING, Stage.MATCHED, Stage.STARTED);
        assertThat(ann.progress)
                .hasSizeGreaterThan(3)
                .last()
                .matches(last -> last.waiting() == 2 && last.tolerance() > 160);
        assertThat(startsOf(ann.room())).singleElement().satisfies(match -> {
            assertThat(match.teams().get(0))
                    .containsExactly(new Entrant(
                            ann.client().id().orElseThrow(),
                            ann.client().id().orElseThrow(),
                            1000,
                            Map.of("hero", "monk")));
            assertThat(match.missing()).isZero();
        });
        assertThat(List.of(ann.ticket.standing().team(), bob.ticket.standing().team()))
                .containsExactly(0, 1);
        assertThatThrownBy(() -> sim.connect(sim.client(DUEL).room(ann.room().name())))
                .hasMessageContaining("full");
        assertThat(other.failure().stage()).isEqualTo(Stage.TIMED_OUT);
        assertThat(sim.problems()).isEmpty();
    }

    @Test
    void anOperatorSeesWhoWaitsWhatStartsAndWhatIsToBeFilledAndKeepsNoQueueAwake() {
        replaces = true;
        serve(Format.teams(2, 1));
        Address queue = QueueReport.roomOf(QueueProtocol.endpointOf(DUEL)).orElseThrow();
        Supplier<Optional<QueueReport>> report =
                () -> server.inspection().read(queue, QueueReport::of).map(read -> sim.await("the report", read));
        assertThat(report.get()).isEmpty();

        for (String mode : List.of("a", "b", "c")) {
            new Player(SEEK.withOptions(new Rules(mode))).waiting();
            sim.run(ofSeconds(2));
        }
        assertThat(report.get()).hasValueSatisfying(waiting -> {
            assertThat(waiting.waiting()).isEqualTo(3);
            assertThat(waiting.medianWaitMs()).isBetween(3_750L, 4_250L);
            assertThat(waiting.longestWaitMs()).isBetween(5_750L, 6_250L);
        });

        new Player(SEEK.withOptions(new Rules("a"))).absent();
        Player leaver = new Player(SEEK.withOptions(new Rules("b")));
        assertThat(QueueReport.isMatch(leaver.room().address())).isTrue();
        leaver.client().close();
        sim.run(ofSeconds(1));
        assertThat(report.get().orElseThrow())
                .extracting(QueueReport::waiting, QueueReport::starting, QueueReport::openSeats)
                .containsExactly(1, 1, 1);

        for (int seconds = 0; seconds < 3_600 && report.get().isPresent(); seconds++) {
            sim.run(ofSeconds(1));
        }
        assertThat(server.find(queue)).isEmpty();
    }

    @Test
    void aPartyIsMatchedInOneTeamOnceAllOfItWait() {
        serve(Format.teams(2, 2));
        Player ann = new Player(SEEK.inParty("friends", 2)).waiting();
        List<Player> singles = List.of(new Player(SEEK), new Player(SEEK), new Player(SEEK));
        sim.run(ofSeconds(3));
        assertThat(ann.progress).last().extracting(Progress::partyMissing).isEqualTo(1);
        assertThat(new Player(SEEK.inParty("friends", 1)).failure()).hasMessageContaining("another size");
        assertThat(new Player(SEEK.inParty("crowd", 3)).failure())
                .hasMessageContaining("a party has 1 to 2 players, not 3");

        Player bob = new Player(SEEK.inParty("friends", 2));

        assertThat(bob.room()).isSameAs(ann.room());
        assertThat(bob.ticket.standing().team()).isEqualTo(ann.ticket.standing().team());
        sim.run(ofSeconds(1));
        assertThat(singles).map(single -> single.match.isDone()).containsExactly(true, true, false);
    }

    @Test
    void atItsTimeLimitAMatchStartsShortIfItMay() {
        serve(Format.of(4).startingShort(ofSeconds(10), 1));
        Player ann = new Player(SEEK);

        assertThat(startsOf(ann.room()))
                .singleElement()
                .extracting(Match::missing)
                .isEqualTo(3);
        assertThat(sim.now()).isBetween(ofSeconds(10), ofSeconds(11));
    }

    @Test
    void ifSomeoneDoesNotComeTheOthersGoToTheFront() {
        serve(Format.of(2).withTolerance(100, 0));
        Player older = new Player(Seek.rated(1150).withOptions(new Rules("duel"))).waiting();
        Player ann = new Player(SEEK).waiting();
        Player absent = new Player(SEEK).absent();

        assertThat(absent.failure().stage()).isEqualTo(Stage.MISSED);
        sim.run(ofSeconds(1));
        assertThat(ann.stages).containsExactly(Stage.WAITING, Stage.MATCHED, Stage.WAITING);
        assertThat(server.rooms()).hasSize(1);

        Player between = new Player(Seek.rated(1090).withOptions(new Rules("duel")));
        assertThat(between.room()).isSameAs(ann.room());
        assertThat(older.match).isNotDone();
    }

    @Test
    void wheneverACancelComesItsOutcomeIsWhatHappens() {
        Set<Boolean> outcomes = new HashSet<>();
        for (int afterMs = 200; afterMs < 300; afterMs += 2) {
            sim = new Simulation(1);
            serve(Format.of(2));
            Player ann = new Player(SEEK);
            Player bob = new Player(SEEK);
            sim.run(ofMillis(afterMs));

            boolean cancelled = sim.await("the outcome", ann.ticket.cancel());
            sim.run(ofSeconds(2));

            outcomes.add(cancelled);
            if (cancelled) {
                assertThat(ann.failure().stage()).isEqualTo(Stage.CANCELLED);
                assertThat(bob.stages).containsExactly(Stage.WAITING);
                assertThat(server.rooms()).hasSize(1);
            } else {
                assertThat(ann.room()).isSameAs(bob.room());
            }
        }
        assertThat(outcomes).containsExactlyInAnyOrder(true, false);
    }

    @Test
    void aRunningRoomGetsAReplacementForTheSameTeamThoughTheFirstDoesNotCome() {
        replaces = true;
        serve(Format.teams(2, 1));
        Player ann = new Player(SEEK);
        Player bob = new Player(SEEK);
        bob.client().close();
        sim.run(ofMinutes(5));
        assertThat(new Player(SEEK).absent().failure().stage()).isEqualTo(Stage.MISSED);

        Player cy = new Player(SEEK);

        assertThat(cy.room()).isSameAs(ann.room());
        assertThat(cy.ticket.standing().team()).isEqualTo(bob.ticket.standing().team());
        assertThat(Match.of(ann.room()).orElseThrow().players())
                .map(Entrant::id)
                .containsExactly(
                        ann.client().id().orElseThrow(), cy.client().id().orElseThrow());
        assertThat(startsOf(ann.room())).hasSize(1);

        ann.client().close();
        cy.client().close();
        sim.run(ofSeconds(2));
        assertThat(new Player(SEEK).failure().stage()).isEqualTo(Stage.TIMED_OUT);
    }

    @Test
    void aPlayerWhoIsBackLeavesNoOpeningBehind() {
        replaces = true;
        serve(Format.teams(2, 2));
        List<Player> four = Stream.generate(() -> new Player(SEEK)).limit(4).toList();
        Room<Up, Down> room = four.get(0).room();
        four.forEach(Player::client);
        for (int tab = 0; tab < 5; tab++) {
            sim.connect(four.get(0).builder.sibling(DUEL).room(room.name()));
        }
        four.stream()
                .filter(other -> other.ticket.standing().team()
                        != four.get(0).ticket.standing().team())
                .limit(1)
                .forEach(opponent -> opponent.client().close());
        sim.run(ofSeconds(1));

        assertThat(new Player(SEEK).room()).isSameAs(room);
        assertThat(Match.of(room).orElseThrow().teams()).map(List::size).containsExactly(2, 2);
        assertThat(new Player(SEEK).failure().stage()).isEqualTo(Stage.TIMED_OUT);
    }

    @Test
    void anOpeningIsNotForTheRoomsOwnPlayersNorForThoseWhoHaveLeftIt() {
        replaces = true;
        serve(Format.teams(2, 1));
        Player ann = new Player(SEEK);
        Player eve = new Player(SEEK);
        ann.room().ban(eve.client().id().orElseThrow(), ofHours(1), "cheating");
        sim.run(ofSeconds(1));

        Player annAgain = new Player(SEEK, ann.client().seatKey().orElseThrow().key());
        Player eveAgain = new Player(SEEK, eve.client().seatKey().orElseThrow().key());

        assertThat(eveAgain.room()).isSameAs(annAgain.room()).isNotSameAs(ann.room());
        assertThat(new Player(SEEK).room()).isSameAs(ann.room());
    }

    @Test
    void aSeatThatAStrangerHasTakenIsNotOfferedAndHoldsNobodyUp() {
        replaces = true;
        serve(Format.teams(2, 1));
        Player ann = new Player(SEEK);
        new Player(SEEK).client().close();
        sim.run(ofSeconds(1));
        sim.connect(sim.client(DUEL).room(ann.room().name()));

        Player cy = new Player(SEEK);

        assertThat(new Player(SEEK).room()).isSameAs(cy.room()).isNotSameAs(ann.room());
    }

    @Test
    void nobodyIsSentIntoAMatchThatAllHaveLeft() {
        for (int apartMs = 0; apartMs < 240; apartMs += 8) {
            sim = new Simulation(1);
            replaces = true;
            serve(Format.teams(2, 1));
            Player ann = new Player(SEEK);
            Player bob = new Player(SEEK);
            ann.client();
            Client<Up, Down> last = bob.client();
            Player cy = new Player(SEEK).waiting();
            sim.run(ofMillis(apartMs));
            ann.client().close();
            sim.run(ofMillis(4));
            last.close();
            sim.run(ofSeconds(3));

            assertThat(cy.ticket.standing().stage()).as("after %d ms", apartMs).isEqualTo(Stage.WAITING);
        }
    }

    @Test
    void aPlayerWhomTheRoomTurnsAwayHearsWhyAndTheOthersDoNotWait() {
        serve(Format.of(2));
        Player ann = new Player(SEEK);
        Player eve = new Player(SEEK);
        eve.ticket.onMatched(client -> rooms.values()
                .forEach(room -> room.onJoin(member -> {
                    if (room.members().size() == 2) {
                        throw new Refusal("not you");
                    }
                })));
        ann.network.latency(ofMillis(1));
        eve.network.latency(ofMillis(50));

        assertThat(eve.failure()).hasMessage("FAILED: not you");
        sim.run(ofSeconds(1));
        assertThat(ann.stages).containsExactly(Stage.WAITING, Stage.MATCHED, Stage.WAITING);
    }

    @Test
    void aCancelOutlastsALostSessionAndOneBeforeTheEntryIsImmediate() {
        serve(Format.of(2).withTimeLimit(ofHours(1)));
        Player ann = new Player(SEEK).waiting();
        ann.network.outage(ofMinutes(2));

        CompletableFuture<Boolean> cancelled = ann.ticket.cancel();
        sim.run(ofMinutes(3));

        assertThat(cancelled).isCompletedWithValue(true);
        assertThat(ann.failure().stage()).isEqualTo(Stage.CANCELLED);
        assertThat(new QueueTicket<>(sim.client(DUEL), SEEK).cancel()).isCompletedWithValue(true);
    }

    @Test
    void enteringAgainGivesTheSameMatchAndNoOther() {
        serve(Format.of(1));
        var ticket = new QueueTicket<>(sim.client(DUEL), SEEK);
        Client<Up, Down> matched = sim.await("the match", ticket.enter());
        sim.run(ofSeconds(1));

        assertThat(ticket.enter()).isCompletedWithValue(matched);
        sim.run(ofSeconds(5));

        assertThat(rooms).hasSize(1);
        assertThat(matched.state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aTicketTakesItsBuildersOptionsAndLeavesThatAsItWas() {
        serve(Format.of(1));
        Client.Builder<Up, Down> builder = sim.client(DUEL).options(new Rules("race"));

        Client<Up, Down> matched = sim.await("the match", new QueueTicket<>(builder, Seek.any()).enter());

        assertThat(rooms.get(matched.room().orElseThrow()).options(Rules.class)).isEqualTo(new Rules("race"));
        assertThat(sim.connect(builder).room()).isNotEqualTo(matched.room());
    }

    @Test
    void aRuleThatOverflowsItsStackStopsNoOtherPoolAndIsLoggedOnceAMinute() {
        serve(game -> Matchmaker.of(game, Format.of(1)).withRule((format, waiting) -> {
            if (!waiting.get(0).property("deep").isEmpty()) {
                throw new StackOverflowError();
            }
            return List.of(Lineup.of(List.of(waiting.remove(0))));
        }));
        try (LogLines log = new LogLines()) {
            new Player(SEEK.withProperty("deep", "yes")).waiting();
            new Player(SEEK.withOptions(new Rules("race"))).client();
            sim.run(ofSeconds(30));

            assertThat(log.lines).hasSize(1);
        }
    }

    @Test
    void aGameThatClosesEachRoomFailsItsTicketsAfterAFew() {
        more = room -> room.onJoin(member -> room.close("that map is gone"));
        serve(Format.of(2));
        new Player(SEEK);

        assertThat(new Player(SEEK).failure()).hasMessageContaining("keeps closing its room");
        assertThat(rooms).hasSize(5);
    }

    @Test
    void aPartyFillsAnEmptyRoomThatAsksForPlayersAndOneWhoIsBannedThereIsNotSent() {
        more = room -> room.onCreate(() -> Match.askFor(room, 4, 0, 1000));
        serve(Format.of(4));
        Player eve = new Player(SEEK.withOptions(new Rules("race"))).waiting();
        Client<Up, Down> eves = sim.connect(eve.builder.sibling(DUEL).options(new Rules("other")));
        sim.await(
                "the room", server.backend().create(NewRoom.of(DUEL).named("r").withOptions(new Rules("duel"))));
        rooms.get("r").ban(eves.id().orElseThrow(), ofHours(1), "cheating");
        Player eveAgain = new Player(SEEK, eves.seatKey().orElseThrow().key());

        Player ann = new Player(SEEK.inParty("friends", 2));
        Player bob = new Player(SEEK.inParty("friends", 2));

        assertThat(List.of(ann.room(), bob.room())).containsOnly(rooms.get("r"));
        assertThat(eveAgain.stages).containsExactly(Stage.WAITING);
    }

    @Test
    void aTicketForSomethingElseGivesUpAMatchThatHasYetToStart() {
        serve(Format.of(2));
        Player ann = new Player(SEEK);
        new Player(SEEK).absent();
        sim.run(ofSeconds(1));
        String key = sim.connect(ann.builder.sibling(DUEL).options(new Rules("other")))
                .seatKey()
                .orElseThrow()
                .key();
        Seek race = SEEK.withOptions(new Rules("race"));

        Player annAgain = new Player(race, key);

        assertThat(new Player(race).room()).isSameAs(annAgain.room());
        assertThat(sim.now()).isLessThan(ofSeconds(3));
    }

    @Test
    void aLeaverWhoComesBackHasItsTeamThoughAnotherHasBeenReplaced() {
        replaces = true;
        serve(Format.teams(2, 2));
        List<Player> four = Stream.generate(() -> new Player(SEEK)).limit(4).toList();
        Room<Up, Down> room = four.get(0).room();
        four.forEach(Player::client);
        four.get(0).client().close();
        sim.run(ofSeconds(1));
        four.get(1).client().close();
        new Player(SEEK).client();

        String id = sim.connect(four.get(1).builder.forRoom(room.name())).id().orElseThrow();

        assertThat(Match.of(room).orElseThrow().teamOf(id))
                .hasValue(four.get(1).ticket.standing().team());
    }

    @Test
    void theQueuesCallsDoNotMakeAClosedRoomAgain() {
        createOnCall = true;
        serve(Format.of(4));
        List<Player> four =
                Stream.generate(() -> new Player(SEEK).absent()).limit(4).toList();
        sim.run(ofSeconds(1));

        four.forEach(player -> player.ticket.close());
        sim.run(ofSeconds(2));

        assertThat(server.rooms()).map(room -> room.address().endpoint()).containsExactly("duel.queue");
        assertThat(sim.problems()).isEmpty();
    }

    @Test
    void optionsThatTheRoomRefusesEndOnlyTheTicketsThatNamedThem() {
        serve(Format.of(2));
        Player eve = new Player(SEEK.withOptions(new Rules("duel", true))).waiting();
        Player ann = new Player(SEEK);

        assertThat(eve.failure()).hasMessage("FAILED: be polite");
        assertThat(new Player(SEEK).room()).isSameAs(ann.room());
    }

    @Test
    void aMatchCountsAgainstTheRoomsOfItsHostWhoAloneFailsAtTheLimit() {
        serve(Format.of(2));
        sim.crash();
        Limits oneRoom = new Limits() {
            @Override
            public int roomsPerIdentity() {
                return 1;
            }
        };
        sim.server(Authenticator.none(), oneRoom, type);
        new Player(SEEK.withOptions(new Rules("race"))).waiting(); // The queue is this one's.
        Player eve = new Player(SEEK).waiting();
        new Player(SEEK).client();

        Player again = new Player(SEEK, eve.client().seatKey().orElseThrow().key()).waiting();
        Player ann = new Player(SEEK);

        assertThat(again.failure()).hasMessageContaining("limit");
        assertThat(new Player(SEEK).room()).isSameAs(ann.room());
    }

    @Test
    void theRuleIsAPlainFunctionAndABrokenOneStrandsNobody() {
        serve(game -> Matchmaker.of(game, Format.teams(2, 1))
                .withRule((format, waiting) -> waiting.size() < 2
                        ? List.of()
                        : List.of(Lineup.versus(
                                waiting.get(0),
                                waiting.get(waiting.get(1).property("twice").isEmpty() ? 1 : 0)))));
        new Player(SEEK).waiting();
        assertThat(new Player(Seek.rated(1e6).withOptions(new Rules("duel")))
                        .room()
                        .members())
                .hasSize(2);

        try (LogLines log = new LogLines()) {
            Player first = new Player(SEEK).waiting();
            Player second = new Player(SEEK.withProperty("twice", "yes"));

            assertThat(List.of(first.failure().stage(), second.failure().stage()))
                    .containsOnly(Stage.TIMED_OUT);
            assertThat(log.lines).isNotEmpty();
        }
    }

    @Test
    void theServerCanLookRatingsUpAndTheFormatCanFollowTheOptions() {
        serve(game -> Matchmaker.of(
                        game, Rules.class, rules -> Format.of(rules.mode().equals("solo") ? 1 : 2))
                .withRatings(player -> 1500));

        Room<Up, Down> room = new Player(Seek.rated(9).withOptions(new Rules("solo"))).room();

        assertThat(startsOf(room).get(0).players()).map(Entrant::rating).containsExactly(1500.0);
    }

    @Test
    void aTicketThatCannotBeServedIsToldWhy() {
        serve(Format.of(1));

        assertThat(new Player(SEEK.withOptions(new Rules("retired"))).failure())
                .hasMessage("FAILED: that mode is gone");
        assertThat(new Player(Seek.rated(Double.NaN)).failure()).hasMessageContaining("a rating is a number");
        assertThat(new Player(SEEK.withProperty("essay", "x".repeat(2000))).failure())
                .hasMessageContaining("1024 bytes");
    }

    @Test
    void aWaitingPlayerCanBeSentTo() {
        serve(Format.of(2));
        Player ann = new Player(SEEK).waiting();
        List<Text> got = new ArrayList<>();
        ann.ticket.on(Text.class, got::add);
        String id = sim.connect(ann.builder.sibling(DUEL).options(new Rules("duel")))
                .id()
                .orElseThrow();

        assertThat(sim.await("the send", server.backend().send(id, new Text("hello"))))
                .isEqualTo(2);
        sim.run(ofSeconds(1));
        assertThat(got).containsExactly(new Text("hello"));
    }

    @Test
    void throughCrashesAndOutagesEachPlayerEndsInExactlyOneMatch() {
        Simulation.check(25, each -> {
            sim = each;
            rooms.clear();
            serve(Format.teams(2, 2).withTimeLimit(ofHours(1)));
            List<Player> players = new ArrayList<>();
            for (int i = 0; i < 40; i++) {
                players.add(new Player(i < 16 ? SEEK.inParty("party " + i / 2, 2) : SEEK));
                sim.run(ofMillis(sim.random().nextInt(120)));
                if (sim.random().nextInt(6) == 0) {
                    sim.crash();
                    sim.run(ofMillis(sim.random().nextInt(3000)));
                    server = sim.savingServer(type);
                } else if (sim.random().nextInt(6) == 0) {
                    players.get(sim.random().nextInt(players.size())).network.outage(ofSeconds(2));
                }
            }

            List<String> ids = players.stream()
                    .map(player -> player.client().id().orElseThrow())
                    .toList();
            sim.run(ofSeconds(30));
            List<Room<Up, Down>> running = rooms.values().stream()
                    .filter(room -> server.find(room.address()).isPresent())
                    .toList();
            assertThat(running).hasSize(10);
            assertThat(running.stream()
                            .flatMap(room -> startsOf(room).stream())
                            .flatMap(match -> match.players().stream())
                            .map(Entrant::id))
                    .containsExactlyInAnyOrderElementsOf(ids);
            assertThat(players).allMatch(player -> player.client().state() == State.CONNECTED);
        });
    }
}
