package dev.statewire.room;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Json;
import dev.statewire.room.quota.Quota;
import dev.statewire.room.quota.RoomMemory;
import dev.statewire.session.Status;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.lang.ref.WeakReference;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What one identity can have, what all can have together, and that the others go on meanwhile. */
class QuotaTest {
    private static final int KIB = 1024;
    private static final int MIB = 1024 * KIB;

    sealed interface Up {}

    record Join(JsonNode profile) implements Up {}

    record Put(JsonNode value) implements Up, Request<Entity> {}

    record Replace(Entity entity, JsonNode value) implements Up, Request<Void> {}

    record Drop(Entity entity) implements Up, Request<Void> {}

    record Keep(JsonNode value) implements Up, Request<Void> {}

    record Forget() implements Up, Request<Void> {}

    record Show(JsonNode value) implements Up, Request<Void> {}

    record Note(String text) {}

    record Value(JsonNode json) {}

    record Kept(List<JsonNode> values) {}

    private static final Endpoint<Up, Note> BOARD =
            Endpoint.of("board", Up.class, Note.class).withComponents(Value.class);

    /** 4 KB of JSON, and 200 KB of objects. */
    private static final JsonNode SMALL_VALUES = Json.mapper().valueToTree(Collections.nCopies(1360, Map.of()));

    private static final JsonNode WORD = TextNode.valueOf("word");

    private final Machine on = new Machine();
    private final Map<String, Room<Up, Note>> rooms = new HashMap<>();
    private final Map<String, Number> limits = new HashMap<>(Map.of("roomMemoryBytes", 16L * MIB));
    private Endpoint<Up, Note> endpoint = BOARD;

    private final RoomType<Up, Note> type = new RoomType<>() {
        @Override
        public Endpoint<Up, Note> endpoint() {
            return endpoint;
        }

        @Override
        public Duration keepEmpty() {
            return ofSeconds(30);
        }

        @Override
        public Duration keepAsleep() {
            return ofDays(1);
        }

        @Override
        public void setUp(Room<Up, Note> room) {
            rooms.put(room.name(), room);
            Kept kept = room.state(Kept.class, () -> new Kept(new ArrayList<>()));
            room.answer(Put.class, (from, put) -> room.world().spawn(new Value(put.value())));
            room.on(Replace.class, (from, next) -> room.world().set(next.entity(), new Value(next.value())));
            room.on(Drop.class, (from, drop) -> room.world().despawn(drop.entity()));
            room.on(Keep.class, (from, keep) -> kept.values().add(keep.value()));
            room.on(Forget.class, (from, forget) -> kept.values().clear());
            room.on(
                    Show.class,
                    (from, show) -> room.broadcastExcept(
                            from, new Note(show.value().textValue().strip())));
            room.onUndelivered((member, report) -> {});
        }
    };

    @AfterEach
    void nothingIsLeftOnceTheServerHasStopped() {
        on.stop();
        on.settle();
        on.close();
        assertThat(on.server.roomMemoryBytes()).isZero();
        assertThat(on.server.quotas().identities()).isZero();
    }

    /** With the limits as they are in {@link #limits} at each start. */
    private void serve() {
        on.settings = server -> {
            Map<String, Number> set = Map.copyOf(limits);
            server.limits((Limits) Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Limits.class},
                    (self, method, none) -> set.containsKey(method.getName())
                            ? set.get(method.getName())
                            : InvocationHandler.invokeDefault(self, method)));
        };
        on.start(type);
    }

    private Client.Builder<Up, Note> as(String id, String room) {
        return on.client(endpoint, id).room(room).connectTimeout(ofSeconds(2));
    }

    private Client<Up, Note> join(String id, String room) {
        return on.sim.connect(as(id, room));
    }

    private <R, Q extends Request<R>> R ask(Client<Up, Note> client, Q request) {
        return on.sim.await("the answer", client.request(request).answer());
    }

    /** Sends it until it is refused, which must be for this reason. Gives the answers up to then. */
    private <R> List<R> fill(Client<Up, Note> client, Request<R> request, String reason) {
        List<R> answers = new ArrayList<>();
        while (answers.size() < 1000) {
            CompletableFuture<R> answer = client.request(request).answer();
            on.sim.await("the answer", answer::isDone);
            if (answer.isCompletedExceptionally()) {
                assertThatThrownBy(answer::join).hasMessageContaining(reason);
                return answers;
            }
            answers.add(answer.join());
        }
        throw new AssertionError("nothing was refused");
    }

    private List<Entity> fill(Client<Up, Note> client, String reason) {
        return fill(client, new Put(SMALL_VALUES), reason);
    }

    private void leaveAndLetItSleep(Client<Up, Note> client) {
        client.close();
        on.sim.run(ofSeconds(31));
    }

    @Test
    void sessionsWithNoLinkCountForTheirIdentityAndForTheServer() {
        limits.putAll(Map.of("sessionsPerIdentity", 3, "sessions", 5));
        serve();
        for (int i = 0; i < 3; i++) {
            Client<Up, Note> gone = join("greedy", "r" + i);
            on.cutLinks();
            on.sim.await("the cut", () -> gone.state() == State.RECONNECTING);
            gone.close();
        }

        assertThat(on.refusalOf(as("greedy", "r3")).message()).isEqualTo("this identity is at its limit of 3 sessions");
        join("greedy", "r0"); // In place of its own.
        join("ann", "r0");
        join("bob", "r0");
        assertThat(on.refusalOf(as("cy", "r0")).message()).isEqualTo("the server is at its limit of 5 sessions");
        assertThat(on.log.lines)
                .anyMatch(line -> line.contains("greedy") && line.contains("statewire.limits.sessions-per-identity"));

        on.sim.run(ofSeconds(61));
        assertThat(join("greedy", "r3").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void oneIdentityCannotTakeEveryRoomThoughItLeavesEach() {
        limits.put("rooms", 10);
        serve();
        IntStream.range(0, 5).forEach(i -> join("greedy", "r" + i).close());

        assertThat(on.refusalOf(as("greedy", "r5")).message()).isEqualTo("this identity is at its limit of 5 rooms");
        join("ann", "r5");
        join("greedy", "r5");

        on.sim.run(ofSeconds(31));
        assertThat(join("greedy", "r6").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void whoeverWaitsBehindARefusedClaimGetsTheRoom() {
        limits.put("roomsPerIdentity", 1);
        serve();
        join("greedy", "own");
        var unused = as("greedy", "r").build().connect();
        Client<Up, Note> ann =
                as("ann", "r").reconnect(ofSeconds(10), ofSeconds(10)).build();

        on.sim.await("her first attempt", ann.connect());
        assertThat(on.server.quotas().refusals().count(Quota.ROOMS_PER_IDENTITY))
                .isOne();
    }

    @Test
    void smallValuesCountAsWhatTheyTakeAndTheirSenderCanStillDelete() {
        serve();
        Client<Up, Note> greedy = join("greedy", "r");
        List<Entity> made = fill(greedy, "this identity is at its limit of 2097152 bytes of memory");

        assertThat(made).hasSizeBetween(9, 11);
        assertThat(ask(join("ann", "r"), new Put(SMALL_VALUES))).isNotNull();
        assertThat(fill(join("greedy", "other"), "bytes of memory")).isEmpty();

        made.subList(0, 5).forEach(entity -> ask(greedy, new Drop(entity)));
        assertThat(fill(greedy, "bytes of memory")).hasSizeBetween(4, 5);
    }

    @Test
    void whatTheRoomRemovesIsGivenBackToWhoeverBroughtIt() {
        serve();
        Client<Up, Note> ann = join("ann", "r");
        World world = rooms.get("r").world();
        IntStream.range(0, 15).forEach(i -> world.spawn(new Value(SMALL_VALUES)));

        for (int round = 0; round < 100; round++) {
            world.despawn(ask(ann, new Put(SMALL_VALUES)));
        }
        assertThat(fill(ann, "bytes of memory")).hasSizeGreaterThan(8);
    }

    @Test
    void identitiesThatFillTheServerLeaveRoomForThoseWhoBringLittle() {
        serve();
        for (int i = 0; i < 30; i++) {
            fill(join("greedy" + i, "r" + i), "bytes of memory");
        }

        assertThat(on.server.roomMemoryBytes()).isBetween(8L * MIB, 13L * MIB);
        assertThat(ask(join("ann", "new"), new Put(WORD))).isNotNull();
    }

    @Test
    void changingOneEntityOverAndOverDoesNotFillTheServerWithItsHistory() {
        serve();
        Client<Up, Note> greedy = join("greedy", "r");
        Entity entity = ask(greedy, new Put(SMALL_VALUES));
        for (int i = 0; i < 300; i++) {
            ask(greedy, new Replace(entity, SMALL_VALUES));
        }

        assertThat(on.server.roomMemoryBytes()).isLessThan(5L * MIB);
    }

    @Test
    void whatHasBeenReplacedOrDeletedIsLetGoOfInEachRoom() {
        serve();
        List<WeakReference<JsonNode>> dropped = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            Client<Up, Note> greedy = join("greedy", "r" + i);
            Entity entity = ask(greedy, new Put(SMALL_VALUES));
            dropped.add(new WeakReference<>(
                    rooms.get("r" + i).world().get(entity, Value.class).json()));
            ask(greedy, new Drop(entity));
            on.sim.run(ofMillis(100));
        }
        System.gc();

        assertThat(dropped).filteredOn(value -> value.get() != null).hasSizeLessThan(20);
        assertThat(on.server.roomMemoryBytes()).isLessThan(6L * MIB);
    }

    @Test
    void whatARoomKeepsInItsOwnObjectsIsChargedToItsSenders() {
        serve();
        Client<Up, Note> greedy = join("greedy", "r");
        Client<Up, Note> ann = join("ann", "r");

        assertThat(fill(greedy, new Keep(SMALL_VALUES), "this identity is at its limit"))
                .hasSizeBetween(18, 32);
        ask(ann, new Keep(WORD));

        // Nothing else could tell it that a message with no answer was not handled.
        greedy.send(new Forget());
        on.settle();
        assertThat(on.sim.await("its end", greedy.closed()).message()).contains("bytes of memory");
    }

    @Test
    void itIsNotChargedToOneWhoSendsMoreOfWhichNothingIsKept() {
        serve();
        Client<Up, Note> greedy = join("greedy", "r");
        Client<Up, Note> cat = join("cat", "r");
        Keep note = new Keep(TextNode.valueOf("x".repeat(5 * KIB)));
        Show picture = new Show(TextNode.valueOf("x".repeat(25 * KIB)));
        int kept = 0;
        for (CompletableFuture<Void> answer = CompletableFuture.allOf();
                !answer.isCompletedExceptionally() && kept < 1000;
                kept++) {
            answer = greedy.request(note).answer();
            ask(cat, picture);
            on.sim.await("the answer", answer::isDone);
        }

        assertThat(kept).isBetween(400, 620);
        assertThat(fill(cat, "bytes of memory")).hasSizeGreaterThan(8);
    }

    @Test
    void roomsThatAreWokenAllAtOnceCountAsThoseThatAreWokenInTurn() {
        serve();
        for (int i = 0; i < 8; i++) {
            Client<Up, Note> greedy = join("greedy", "r" + i);
            IntStream.range(0, 7).forEach(n -> ask(greedy, new Put(SMALL_VALUES)));
            leaveAndLetItSleep(greedy);
        }
        List<CompletableFuture<?>> joins = IntStream.range(0, 8)
                .<CompletableFuture<?>>mapToObj(
                        i -> as("greedy", "r" + i).build().connect())
                .toList();
        on.sim.run(ofSeconds(3));

        assertThat(joins).filteredOn(join -> !join.isCompletedExceptionally()).hasSize(2);
        assertThat(on.server.rooms()).hasSize(2);
        assertThat(rooms.keySet()).allSatisfy(name -> {
            leaveAndLetItSleep(join("reader" + name, name));
            assertThat(rooms.get(name).world().with(Value.class)).hasSize(7);
        });
    }

    @Test
    void wakingWhatOthersHaveFilledKeepsNobodyFromSmallRoomsAndEndsWithLeaving() {
        serve();
        for (String board : List.of("first", "second")) {
            List<Client<Up, Note>> authors =
                    Stream.of("a", "b").map(id -> join(id, board)).toList();
            authors.forEach(author -> fill(author, "bytes of memory"));
            authors.forEach(this::leaveAndLetItSleep);
        }
        Client<Up, Note> ann = join("ann", "first");
        assertThat(on.refusalOf(as("ann", "second")).message()).contains("this identity is at its limit");
        leaveAndLetItSleep(join("ann", "own"));
        join("ann", "own");

        join("bob", "first");
        ann.close();
        on.settle();
        assertThat(on.refusalOf(as("bob", "second")).message()).contains("this identity is at its limit");
        join("ann", "second");
    }

    @Test
    void oneMembersFloodLeavesRoomForTheOthersMessagesToAThirdWhoIsBehind() {
        limits.put("sessionBufferBytes", 1L * MIB);
        serve();
        Client<Up, Note> greedy = join("greedy", "r");
        Client<Up, Note> ann = join("ann", "r");
        Client<Up, Note> bob = on.sim.connect(as("bob", "r").reconnect(ofSeconds(20), ofSeconds(20)));
        List<String> heard = new ArrayList<>();
        bob.on(Note.class, note -> heard.add(note.text()));
        on.cutLinks();
        for (int i = 0; i < 300; i++) {
            ask(greedy, new Show(TextNode.valueOf("x".repeat(i < 200 ? 10 * KIB : 1))));
            ask(ann, new Show(WORD));
        }
        on.sim.run(ofSeconds(30));

        assertThat(heard).filteredOn("word"::equals).hasSize(300);
        assertThat(heard.size()).isLessThan(450);
    }

    @Test
    void aLargeMessageWaitsItsTurnToBecomeObjectsAndKeepsItsPlace() {
        serve();
        Client<Up, Note> ann = join("ann", "r");
        RoomMemory memory = on.server.quotas().memory();
        assertThat(memory.beginDecoding(MIB)).isTrue(); // As on another thread.

        var large =
                ann.request(new Put(TextNode.valueOf("x".repeat(100 * KIB)))).answer();
        on.settle();
        var behind = ann.request(new Put(WORD)).answer();
        ask(join("bob", "r"), new Put(WORD));
        assertThat(List.of(large, behind)).noneMatch(CompletableFuture::isDone);

        memory.endDecoding(MIB);
        on.settle();
        assertThat(behind.getNow(null).id()).isEqualTo(large.getNow(null).id() + 1);
    }

    @Test
    void aHandlerThatFailsInManyRoomsIsLoggedAFewTimes() {
        serve();
        IntStream.range(0, 100).forEach(i -> join("greedy", "r" + i).send(new Show(null)));
        on.settle();

        assertThat(on.log.failures).hasSize(20);
    }

    @Test
    void aConnectMessageCountsToo() {
        endpoint = BOARD.withConnect(Join.class);
        serve();
        Function<Integer, Client.Builder<Up, Note>> heavy =
                room -> as("greedy", "r" + room).connectMessage(new Join(SMALL_VALUES));
        IntStream.range(0, 9).forEach(room -> on.sim.connect(heavy.apply(room)));

        assertThat(on.refusalOf(heavy.apply(9)).message()).contains("bytes of memory");
    }

    @Test
    void whatAnIdentityHasStoredCountsThroughSleepAndCrashesUntilItIsDeleted() {
        limits.put("storagePerIdentityBytes", 3L * MIB);
        serve();
        Client<Up, Note> first = join("greedy", "first");
        List<Entity> made = fill(first, "bytes of memory");
        leaveAndLetItSleep(first);
        on.crash();

        Client<Up, Note> second = join("greedy", "second");
        assertThat(fill(second, "this identity is at its limit of 3145728 bytes of storage"))
                .hasSizeBetween(4, 6);
        on.settle();
        on.crash();
        assertThat(fill(second, "bytes of storage")).isEmpty();
        leaveAndLetItSleep(second);

        Client<Up, Note> back = join("greedy", "first");
        made.forEach(entity -> ask(back, new Drop(entity)));
        leaveAndLetItSleep(back);
        assertThat(fill(join("greedy", "third"), "bytes of memory")).hasSameSizeAs(made);
    }

    @Test
    void emptyRoomsThatSleepCountAgainstTheirMaker() {
        limits.put("storagePerIdentityBytes", 64L * KIB);
        serve();
        IntStream.range(0, 5).forEach(i -> leaveAndLetItSleep(join("greedy", "r" + i)));

        assertThat(on.refusalOf(as("greedy", "r5")).message()).contains("bytes of storage");
        leaveAndLetItSleep(join("greedy", "r0"));

        on.sim.run(ofDays(2));
        assertThat(join("greedy", "r5").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aFullStoreTakesNoNewRoomAndItsRoomsGoOn() {
        limits.put("storageBytes", 64L * KIB);
        serve();
        Client<Up, Note> ann = join("ann", "r");
        Entity large = ask(ann, new Put(TextNode.valueOf("x".repeat(100 * KIB))));
        on.sim.run(ofMinutes(2));

        assertThat(on.refusalOf(as("bob", "new")).message())
                .isEqualTo("the server is at its limit of 65536 bytes of storage");
        assertThat(fill(join("bob", "r"), new Put(WORD), "bytes of storage")).isEmpty();

        ask(ann, new Drop(large));
        on.sim.run(ofMinutes(2));
        assertThat(join("bob", "new").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aServerWithMoreStoredThanItCanHoldStartsAndRunsEachRoomInItsTurn() {
        limits.put("roomMemoryBytes", 64L * MIB);
        serve();
        for (int i = 0; i < 12; i++) {
            Client<Up, Note> member = join("member" + i, "r" + i);
            IntStream.range(0, 7).forEach(n -> ask(member, new Put(SMALL_VALUES)));
            member.close();
        }
        on.settle();
        limits.put("roomMemoryBytes", 5L * MIB);
        on.crash();

        assertThat(on.server.rooms()).hasSizeBetween(1, 4);
        assertThat(on.server.roomMemoryBytes()).isLessThan(5L * MIB);
        assertThat(on.log.lines)
                .anyMatch(line -> line.contains("stays stored") && line.contains("statewire.limits.room-memory"));
        leaveAndLetItSleep(join("ann", "new"));

        on.sim.run(ofMinutes(10));
        for (int i = 0; i < 12; i++) {
            Client<Up, Note> reader = join("ann", "r" + i);
            assertThat(rooms.get("r" + i).world().with(Value.class)).hasSize(7);
            leaveAndLetItSleep(reader);
        }
    }

    @Test
    void aRoomThatIsTooLargeAloneIsGivenUpWhileItIsDecodedAndStaysWhole() {
        serve();
        Client<Up, Note> ann = join("ann", "r");
        IntStream.range(0, 9).forEach(n -> ask(ann, new Put(SMALL_VALUES)));
        ann.close();
        on.settle();
        limits.put("roomMemoryBytes", 1L * MIB);
        on.restart();

        assertThat(on.refusalOf(as("ann", "r")).message()).contains("bytes of memory for rooms");
        assertThat(on.server.counters(endpoint).setAside()).isZero();

        limits.put("roomMemoryBytes", 16L * MIB);
        on.restart();
        join("ann", "r");
        assertThat(rooms.get("r").world().with(Value.class)).hasSize(9);
    }

    @Test
    void oneIdentitysSessionsCannotTakeTheServersBuffer() {
        limits.put("serverBufferBytes", 4L * MIB);
        serve();
        join("ann", "r0");
        IntStream.range(0, 20).forEach(i -> join("greedy", "r" + i));
        for (int i = 0; i < 20; i++) {
            Member<Up, Note> greedy = rooms.get("r" + i).member("greedy").orElseThrow();
            IntStream.range(0, 100).forEach(n -> greedy.send(new Note("x".repeat(10 * KIB))));
        }

        assertThat(on.server.bufferedBytes()).isLessThanOrEqualTo(MIB);
        assertThat(rooms.get("r0")
                        .member("ann")
                        .orElseThrow()
                        .send(new Note("x".repeat(900 * KIB)))
                        .status())
                .isEqualTo(Status.SENDING);
    }
}
