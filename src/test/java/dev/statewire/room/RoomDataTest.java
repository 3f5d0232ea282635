package dev.statewire.room;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import dev.statewire.client.Client;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.session.Call;
import dev.statewire.world.Audience;
import dev.statewire.world.Commitment;
import dev.statewire.world.Entity;
import dev.statewire.world.Snapshot;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import dev.statewire.world.World;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a room holds across a restart with the same code. */
class RoomDataTest {
    sealed interface Up {}

    record Join(String nickname) implements Up {}

    record Move(Stamp stamp, Map<Entity, String> notes) implements Up, Stamped {}

    record Ask() implements Up, Request<String> {}

    record Gold(int coins) {}

    record Hand(List<String> cards) {}

    static final class Unit {
        private int hp = 1;
    }

    interface Event {}

    record Heal(Unit unit) implements Event {}

    static final class Army {
        final List<Unit> units = new ArrayList<>();
        Snapshot start;
        Ticket<String> owed;
    }

    record Turn(Unit unit) {}

    private static final Endpoint<Up, NoMessages> GAME =
            Endpoint.of("game", Up.class, NoMessages.class).withComponents(Gold.class, Hand.class);

    private final Deploys<Up, NoMessages> on = new Deploys<>();

    @AfterEach
    void close() {
        on.close();
    }

    private Army army() {
        return on.room.state(Army.class, Army::new);
    }

    @Test
    void statesTimersAndComponentsStillShareAnObject() {
        on.deploy(GAME, room -> {
            room.world().declare(Turn.class);
            room.onEvent(Event.class, event -> ((Heal) event).unit().hp += 5);
        });
        Unit unit = new Unit();
        army().units.add(unit);
        on.room.state(Turn.class, () -> new Turn(unit));
        on.room.setTimer("heal", ofSeconds(10), new Heal(unit));
        Entity holder = on.world.spawn(new Turn(unit));

        on.restart();
        on.restart(); // No state was asked for in between.
        on.sim.run(ofSeconds(11));

        assertThat(army().units.get(0))
                .isSameAs(on.room.state(Turn.class, () -> null).unit())
                .isSameAs(on.world.get(holder, Turn.class).unit())
                .returns(6, back -> back.hp);
    }

    @Test
    void everyAudienceStillHolds() {
        on.deploy(GAME, room -> {});
        Client<Up, NoMessages> ann = on.join();
        Client<Up, NoMessages> bob = on.join();
        Audience onlyAnn = Audience.only(ann.id().orElseThrow());
        Entity hidden = on.world.spawn(Audience.EVERYONE.with(bob.id().orElseThrow(), false), new Gold(1));
        Entity seat = on.world.spawn(new Gold(2));
        on.world.set(seat, new Hand(List.of("ace")), onlyAnn);
        on.world.snapshots().take("dealt");

        on.restart();
        for (boolean undone : List.of(false, true)) {
            assertThat(!undone || on.world.snapshots().undo()).isTrue();
            on.sim.run(ofSeconds(2));

            assertThat(ann.world().find(hidden)).isPresent();
            assertThat(ann.world().with(Hand.class)).hasSize(1);
            assertThat(bob.world().isSynced()).isTrue();
            assertThat(bob.world().with(Gold.class))
                    .extracting(ReplicaEntity::entity)
                    .containsExactly(seat);
            assertThat(bob.world().with(Hand.class)).isEmpty();
        }
    }

    @Test
    void theRoomHearsOfItsRestoreFirstWithEverythingInPlace() {
        List<String> heard = new ArrayList<>();
        on.deploy(GAME, room -> {
            room.onCreate(() -> heard.add("created"));
            room.onEvent(Event.class, event -> {});
            room.onRestore(
                    () -> heard.add("restored " + room.world().with(Gold.class).size() + " "
                            + room.members().size() + " " + room.cancelTimer("heal")));
            room.onPresence((member, connected) -> heard.add("connected " + connected));
        });
        on.join();
        on.world.spawn(new Gold(1));
        on.room.setTimer("heal", ofSeconds(10), new Heal(null));

        on.restart();
        on.sim.run(ofSeconds(2));

        assertThat(heard).containsExactly("created", "restored 1 1 true", "connected false", "connected true");
    }

    @Test
    void theHistoryAndTheStreamsGoOn() {
        on.deploy(GAME, room -> room.world().snapshots().keep(9));
        on.world.snapshots().keep(3);
        on.world.seed(5);
        Entity purse = on.world.spawn();
        Entity passing = on.world.spawn();
        for (int coins = 0; coins < 4; coins++) {
            on.world.set(purse, new Gold(coins));
            on.world.despawn(passing);
            passing = on.world.spawn(new Gold(-coins));
            on.world.snapshots().take("at " + coins);
        }
        on.world.secret("deck");
        army().start = on.world.snapshots().list().get(0);
        List<String> before = history();
        String firstSeed = on.world
                .get(on.world.with(Commitment.class).get(0), Commitment.class)
                .hash();

        on.crash();

        assertThat(history()).isEqualTo(before).hasSize(3);
        assertThat(on.world.random().nextLong()).isEqualTo(new World(5).random().nextLong());
        on.world.secret("dice");
        assertThat(on.world
                        .get(on.world.with(Commitment.class).get(1), Commitment.class)
                        .hash())
                .isNotEqualTo(firstSeed);
        on.world.snapshots().take("one more");
        assertThat(history()).hasSize(3);
        on.world.snapshots().apply(army().start);
        assertThat(on.world.get(purse, Gold.class)).isEqualTo(new Gold(1));
    }

    private List<String> history() {
        return on.world.snapshots().list().stream()
                .map(snapshot -> new String(snapshot.toBytes(), StandardCharsets.UTF_8))
                .toList();
    }

    @Test
    void aLengthOfHistoryThatSetUpGivesCanBeChangedByADeploy() {
        on.deploy(GAME, room -> room.world().snapshots().keep(1));

        on.deploy(GAME, room -> room.world().snapshots().keep(2));
        List.of("a", "b", "c").forEach(on.world.snapshots()::take);

        assertThat(history()).hasSize(2);
    }

    @Test
    void aTickThatOnlyTakesASnapshotOrChangesATimersDataIsSaved() {
        Unit unit = new Unit();
        List<Integer> rung = new ArrayList<>();
        on.deploy(GAME, room -> {
            room.onEvent(Heal.class, heal -> rung.add(heal.unit().hp));
            room.onCreate(() -> room.setTimer("heal", ofSeconds(20), new Heal(unit)));
            room.onTick(1, tick -> {
                unit.hp = tick == 7 ? 9 : unit.hp;
                if (tick == 4) {
                    room.world().snapshots().take("quiet");
                }
            });
        });
        on.sim.run(ofSeconds(3));
        long commits = on.server.counters(GAME).commits();

        on.sim.run(ofSeconds(7));
        assertThat(on.server.counters(GAME).commits() - commits).isEqualTo(2);
        on.sim.crash();
        on.start();
        on.sim.run(ofSeconds(20));

        assertThat(history()).hasSize(1);
        assertThat(rung).containsExactly(9);
    }

    private static int bytesWith(int snapshots, boolean restarted) {
        try (Deploys<Up, NoMessages> on = new Deploys<>()) {
            on.deploy(GAME, room -> {});
            IntStream.range(0, 1000).forEach(n -> on.world.spawn(new Gold(n), new Hand(List.of("card " + n))));
            for (int n = 1; n <= snapshots; n++) {
                on.world.set(new Entity(n), new Gold(-n));
                on.world.snapshots().take("");
            }
            if (restarted) {
                on.restart();
            }
            return on.checkpointBytes();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void snapshotsCostOnlyWhatTheyChange(boolean restarted) {
        assertThat(bytesWith(32, restarted)).isLessThan(bytesWith(0, restarted) * 11 / 10);
    }

    @Test
    void pendingWorkAndEveryTextOfAClientComeBack() {
        String half = "half \ud83d";
        List<String> heard = new ArrayList<>();
        Endpoint<Up, NoMessages> endpoint = GAME.withConnect(Join.class);
        on.deploy(endpoint, room -> {
            room.onTick(10, tick -> {});
            room.onInput(Move.class, (world, self, move) -> heard.add(move.notes() + " at " + world.tick()));
            room.onRequest(Ask.class, (from, ask, ticket) -> army().owed = ticket);
            room.onEvent(String.class, text -> room.reply(army().owed, text));
        });
        Client<Up, NoMessages> ann =
                on.sim.connect(on.sim.client(endpoint).room("r").connectMessage(new Join(half)));
        Call<String> call = ann.request(new Ask());
        ann.send(new Move(new Stamp(50, 1), Map.of(new Entity(7), half)));
        on.sim.run(ofMillis(500));
        on.room.setTimer(half, ofSeconds(3), half);
        on.world.snapshots().take(half);
        Entity hidden = on.world.spawn(Audience.only(half));
        on.world.random(half);

        on.restart();
        on.sim.run(ofSeconds(6));

        assertThat(heard).containsExactly("{#7=" + half + "} at 50");
        assertThat(call.answer()).isCompletedWithValue(half);
        assertThat(on.room.members().get(0).connectMessage(Join.class).nickname())
                .isEqualTo(half);
        assertThat(on.world.snapshots().list().get(0).label()).isEqualTo(half);
        assertThat(on.world.audience(hidden)).isEqualTo(Audience.only(half));
        assertThat(on.log.lines).isEmpty();
    }

    @Test
    void anEventThatWasPostedCountsThoughTheServerStops() {
        on.deploy(GAME, room -> room.onEvent(Unit.class, unit -> army().units.add(unit)));
        RoomHandle handle = on.room.handle();

        CompletableFuture<Void> stop = on.server.stop();
        assertThat(handle.post(new Unit())).isTrue();
        on.sim.await("the stop", stop);
        assertThat(handle.post(new Unit())).isFalse();
        on.start();

        assertThat(army().units).hasSize(1);
    }

    @Test
    void aTimerWithNoDataIsRefusedWhereItIsSet() {
        on.deploy(GAME, room -> {});

        assertThatNullPointerException()
                .isThrownBy(() -> on.room.setTimer("t", ofSeconds(1), null))
                .withMessageContaining("data");
        assertThat(on.room.cancelTimer("t")).isFalse();
    }

    static final class Mixed {
        int coins;
        Member<?, ?> leader;
        final Map<Member<?, ?>, Integer> scores = new HashMap<>();
        Socket socket;
        transient Object cache = "fresh";
        final IntSupplier doubled = () -> 2 * coins;
        final Map<String, Runnable> actions = new HashMap<>(Map.of("earn", () -> coins++));
        final Queue<String> byLength = new PriorityQueue<>(Comparator.comparing(String::length));
        Set<String> sortedLater;
        final Executor pool = Executors.newCachedThreadPool();
        final Database database = new Database("url");

        final Map<String, Integer> lastTwo = new LinkedHashMap<>() {
            @Override
            protected boolean removeEldestEntry(Map.Entry<String, Integer> eldest) {
                return size() > 2;
            }
        };
    }

    static final class Database {
        final Supplier<String> connection;
        int queries;

        Database(String url) {
            connection = () -> url;
        }
    }

    record Wired(World world, int coins) {}

    @Test
    void whatCannotBeStoredIsNamedOnceAndTakesNothingWithIt() throws IOException {
        on.deploy(GAME, room -> room.onEvent(Runnable.class, Runnable::run));
        on.join();
        Mixed before = on.room.state(Mixed.class, Mixed::new);
        before.coins = 7;
        before.leader = on.room.members().get(0);
        before.scores.put(before.leader, 1);
        before.cache = before.leader;
        before.byLength.addAll(List.of("ccc", "z"));
        before.sortedLater = new TreeSet<>(Comparator.comparing(String::length));
        before.sortedLater.addAll(before.byLength);
        before.database.queries = 3;
        before.lastTwo.putAll(new TreeMap<>(Map.of("a", 1, "b", 2)));
        on.room.state(Wired.class, () -> new Wired(on.world, 5));
        on.room.setTimer("code", ofSeconds(9), (Runnable) () -> {});
        Entity purse = on.world.spawn(new Gold(1));
        try (Socket socket = new Socket()) {
            before.socket = socket;
            on.sim.await("the pin", on.server.open(GAME, "r"));
            on.sim.run(ofSeconds(2));
            on.restart();
        }

        String prefix = "Room game/r: " + Mixed.class.getName();
        assertThat(on.log.lines)
                .doesNotHaveDuplicates()
                .contains(
                        prefix + ".leader holds a dev.statewire.room.Member, which cannot be stored and is left out."
                                + " Keep its id() instead, and find it with room.member(id)",
                        prefix + ".doubled holds a lambda, which cannot be stored and is left out."
                                + " Use a record, an enum or a named class, or make the field transient",
                        prefix + ".socket holds a java.net.Socket, which cannot be stored and is left out."
                                + " Make the field transient, and set it in setUp or onRestore")
                .noneMatch(line -> line.contains("cache"));
        Mixed after = on.room.state(Mixed.class, Mixed::new);
        after.actions.get("earn").run();
        after.byLength.add("bb");
        after.lastTwo.put("c", 3);
        assertThat(after.doubled.getAsInt()).isEqualTo(16);
        assertThat(Arrays.asList(after.leader, after.socket, after.cache)).containsExactly(null, null, "fresh");
        assertThat(after.scores).isEmpty();
        assertThat(after.pool).isNotNull();
        assertThat(Stream.generate(after.byLength::poll).limit(3)).containsExactly("z", "bb", "ccc");
        assertThat(after.sortedLater).containsExactly("z", "ccc");
        assertThat(after.lastTwo.keySet()).containsExactly("b", "c");
        assertThat(after.database.connection.get() + after.database.queries).isEqualTo("url3");
        assertThat(on.room.state(Wired.class, () -> new Wired(on.world, 0))).isEqualTo(new Wired(on.world, 5));
        assertThat(on.room.cancelTimer("code")).isFalse();
        assertThat(on.world.get(purse, Gold.class)).isEqualTo(new Gold(1));
    }

    @Test
    void aValueThatThrowsWhenItIsReadDoesNotBlockTheSaving() {
        on.deploy(GAME, room -> {});
        List<String> cards = new ArrayList<>(List.of("a", "b"));
        on.room.state(Hand.class, () -> new Hand(cards.subList(0, 1)));
        cards.add("c");
        army().units.add(new Unit());

        on.restart();

        assertThat(army().units).hasSize(1);
        assertThat(on.log.lines).singleElement().asString().contains("Hand.cards", "ConcurrentModification");
    }
}
