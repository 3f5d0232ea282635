package dev.statewire.room;

import static dev.statewire.room.Boards.KIB;
import static dev.statewire.room.Boards.MIB;
import static dev.statewire.room.Boards.WORD;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Json;
import dev.statewire.room.Boards.Draw;
import dev.statewire.room.Boards.Drop;
import dev.statewire.room.Boards.Forget;
import dev.statewire.room.Boards.Keep;
import dev.statewire.room.Boards.KeepLine;
import dev.statewire.room.Boards.Kept;
import dev.statewire.room.Boards.Line;
import dev.statewire.room.Boards.Note;
import dev.statewire.room.Boards.Point;
import dev.statewire.room.Boards.Put;
import dev.statewire.room.Boards.Replace;
import dev.statewire.room.Boards.Show;
import dev.statewire.room.Boards.Up;
import dev.statewire.room.Boards.Value;
import dev.statewire.world.Entity;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever members can put in one room, its server can load again. */
class LoadLimitTest {
    @RegisterExtension
    final Boards boards = new Boards();

    private final Machine on = boards.on;

    /** Each loads at several times what it takes to run, and so at another factor. */
    static Stream<Request<?>> shapes() {
        List<Point> points =
                IntStream.range(0, 400).mapToObj(i -> new Point(i, i)).toList();
        JsonNode numbers = Json.mapper().valueToTree(IntStream.range(0, 1000).toArray());
        JsonNode fractions = Json.mapper().valueToTree(Collections.nCopies(1000, 0.1));
        return Stream.of(new Put(numbers), new Put(fractions), new Draw(points), new KeepLine(points));
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void whatMembersCanPutInOneRoomLoadsAgainAfterACrash(Request<?> request) {
        boards.limits.put("roomMemoryBytes", 13L * MIB);
        boards.serve();
        int taken = 0;
        for (int i = 0; i < 10; i++) {
            taken += boards.fill(boards.join("member" + i, "r"), request, "").size();
        }
        assertThat(taken).isGreaterThan(40);
        on.crash();

        Client<Up, Note> ann = boards.join("ann", "r");
        Room<Up, Note> room = boards.rooms.get("r");
        assertThat(room.world().with(Value.class).size()
                        + room.world().with(Line.class).size()
                        + room.state(Kept.class, () -> null).lines().size())
                .isEqualTo(taken);

        boards.ask(ann, new Forget());
        room.world().with(Line.class).stream().toList().forEach(line -> boards.ask(ann, new Drop(line)));
        assertThat(boards.ask(ann, new Put(WORD))).isNotNull();
    }

    @Test
    void aLargeRoomWhoseRowsAreReplacedLoadsAgainAtAnyMoment() {
        boards.limits.put("roomMemoryBytes", 10L * MIB);
        boards.limits.put("memoryPerIdentityBytes", 8L * MIB);
        boards.serve();
        JsonNode numbers = Json.mapper().valueToTree(IntStream.range(0, 1000).toArray());
        Client<Up, Note> ann = boards.join("ann", "r");
        List<Entity> made = Stream.generate(() -> boards.ask(ann, new Put(numbers)))
                .limit(100)
                .toList();
        for (int round = 1; round <= 4; round++) {
            for (int i = 0; i < 90 * round; i++) {
                boards.ask(ann, new Replace(made.get(i % 100), numbers));
                on.sim.run(ofMillis(50));
            }
            on.crash();

            assertThat(on.server.rooms()).hasSize(1);
        }
    }

    @Test
    void aFullRoomStaysSoThroughSleepAndSwapsUntilSomethingIsDeleted() {
        boards.limits.putAll(Map.of("roomMemoryBytes", 4L * MIB, "memoryPerIdentityBytes", 4L * MIB));
        boards.serve();
        JsonNode nulls = Json.mapper().valueToTree(new Object[800]);
        Client<Up, Note> ann = boards.join("ann", "r");
        Entity text = boards.ask(ann, new Put(TextNode.valueOf("x".repeat(4000))));
        List<Entity> made = boards.fill(ann, new Put(nulls), "as large as its server can load");
        assertThat(boards.fill(ann, new Replace(text, nulls), "can load")).isEmpty();
        boards.leaveAndLetItSleep(ann);

        Client<Up, Note> back = boards.join("ann", "r");
        assertThat(boards.fill(back, new Put(nulls), "can load")).isEmpty();
        boards.ask(back, new Drop(made.get(0)));
        assertThat(boards.fill(back, new Put(nulls), "can load")).hasSize(1);
    }

    @Test
    void aRoomThatManyLightMembersHaveFilledWakesAgain() {
        boards.limits.put("roomMemoryBytes", 2L * MIB);
        boards.serve();
        int taken = 0;
        for (int i = 0; i < 200; i++) {
            Client<Up, Note> member = boards.join("member" + i, "r");
            List<CompletableFuture<Entity>> answers = Stream.generate(
                            () -> member.request(new Put(BooleanNode.TRUE)).answer())
                    .limit(60)
                    .toList();
            on.sim.await("the answers", () -> answers.stream().allMatch(CompletableFuture::isDone));
            member.close();
            on.sim.run(ofMillis(50));
            taken += (int) answers.stream()
                    .filter(answer -> !answer.isCompletedExceptionally())
                    .count();
            if (on.server.roomMemoryBytes() > 2L * MIB / 16 * 15) {
                break;
            }
        }
        assertThat(on.server.roomMemoryBytes()).isGreaterThan(2L * MIB / 16 * 15);
        on.sim.run(ofSeconds(31));
        assertThat(on.server.rooms()).isEmpty();

        boards.join("ann", "r");
        assertThat(boards.rooms.get("r").world().with(Value.class)).hasSize(taken);
    }

    @Test
    void messagesForThoseWhoAreAwayDoNotKeepAFullRoomFromLoading() {
        boards.limits.putAll(Map.of("roomMemoryBytes", 8L * MIB, "memoryPerIdentityBytes", 8L * MIB));
        boards.serve();
        Client<Up, Note> ann = boards.join("ann", "r");
        on.sim.connect(boards.as("away", "r").reconnect(ofMinutes(5), ofMinutes(5)));
        on.cutLinks();
        JsonNode numbers = Json.mapper().valueToTree(IntStream.range(0, 1000).toArray());
        int taken = boards.fill(ann, new Put(numbers), "can load").size();
        IntStream.range(0, 100).forEach(n -> boards.ask(ann, new Show(TextNode.valueOf("x".repeat(50 * KIB)))));
        assertThat(boards.rooms.get("r").member("away").orElseThrow().bufferedBytes())
                .isGreaterThan(MIB * 2 / 3);
        on.restart();

        boards.join("bob", "r");
        assertThat(boards.rooms.get("r").world().with(Value.class)).hasSize(taken);
    }

    @Test
    void whoeverHasFilledARoomsOwnObjectsCanHaveItForgetThem() {
        boards.limits.putAll(Map.of("roomMemoryBytes", 4L * MIB, "memoryPerIdentityBytes", 4L * MIB));
        boards.serve();
        Client<Up, Note> ann = boards.join("ann", "r");
        Keep note = new Keep(TextNode.valueOf("x".repeat(5 * KIB)));
        int kept = boards.fill(ann, note, "can load").size();

        boards.ask(ann, new Forget());
        on.settle();
        assertThat(boards.fill(ann, note, "can load")).hasSizeGreaterThan(kept / 2);
    }

    @Test
    void whatIsDeletedWhileMemoryIsShortMakesRoomAtOnce() {
        boards.limits.putAll(Map.of("roomMemoryBytes", 8L * MIB, "memoryPerIdentityBytes", 2L * MIB));
        boards.serve();
        Put words = new Put(Json.mapper().valueToTree(Collections.nCopies(500, "")));
        List<Client<Up, Note>> members =
                Stream.of("a", "b", "c", "d").map(id -> boards.join(id, "r")).toList();
        List<List<Entity>> made =
                members.stream().map(each -> boards.fill(each, words, "")).toList();
        on.sim.run(ofMinutes(2));
        boards.fill(members.get(3), words, "memory for rooms");

        made.get(0).forEach(entity -> boards.ask(members.get(0), new Drop(entity)));
        on.settle();
        assertThat(on.server.roomMemoryBytes()).isLessThan(8L * MIB / 16 * 11); // Members are refused at twelve.
    }
}
