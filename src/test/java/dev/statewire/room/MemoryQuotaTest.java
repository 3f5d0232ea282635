package dev.statewire.room;

import static dev.statewire.room.Boards.BOARD;
import static dev.statewire.room.Boards.KIB;
import static dev.statewire.room.Boards.MIB;
import static dev.statewire.room.Boards.SMALL_VALUES;
import static dev.statewire.room.Boards.WORD;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.statewire.client.Client;
import dev.statewire.room.Boards.Drop;
import dev.statewire.room.Boards.Forget;
import dev.statewire.room.Boards.Join;
import dev.statewire.room.Boards.Keep;
import dev.statewire.room.Boards.Note;
import dev.statewire.room.Boards.Put;
import dev.statewire.room.Boards.Replace;
import dev.statewire.room.Boards.Show;
import dev.statewire.room.Boards.Up;
import dev.statewire.room.Boards.Value;
import dev.statewire.room.quota.RoomMemory;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What members bring to running rooms counts as the heap that it takes, and against whoever brought it. */
class MemoryQuotaTest {
    @RegisterExtension
    final Boards boards = new Boards();

    private final Machine on = boards.on;

    @Test
    void smallValuesCountAsWhatTheyTakeAndTheirSenderCanStillDelete() {
        boards.serve();
        Client<Up, Note> greedy = boards.join("greedy", "r");
        List<Entity> made = boards.fill(greedy, "this identity is at its limit of 2097152 bytes of memory");

        assertThat(made).hasSizeBetween(9, 11);
        assertThat(boards.ask(boards.join("ann", "r"), new Put(SMALL_VALUES))).isNotNull();
        assertThat(boards.fill(boards.join("greedy", "other"), "bytes of memory"))
                .isEmpty();

        made.subList(0, 5).forEach(entity -> boards.ask(greedy, new Drop(entity)));
        assertThat(boards.fill(greedy, "bytes of memory")).hasSizeBetween(4, 5);
    }

    @Test
    void whatTheRoomRemovesIsGivenBackToWhoeverBroughtIt() {
        boards.serve();
        Client<Up, Note> ann = boards.join("ann", "r");
        World world = boards.rooms.get("r").world();
        IntStream.range(0, 15).forEach(i -> world.spawn(new Value(SMALL_VALUES)));

        for (int round = 0; round < 100; round++) {
            world.despawn(boards.ask(ann, new Put(SMALL_VALUES)));
        }
        assertThat(boards.fill(ann, "bytes of memory")).hasSizeGreaterThan(8);
    }

    @Test
    void identitiesThatFillTheServerLeaveRoomForThoseWhoBringLittle() {
        boards.serve();
        for (int i = 0; i < 30; i++) {
            boards.fill(boards.join("greedy" + i, "r" + i), "bytes of memory");
        }

        assertThat(on.server.roomMemoryBytes()).isBetween(8L * MIB, 13L * MIB);
        assertThat(boards.ask(boards.join("ann", "new"), new Put(WORD))).isNotNull();
    }

    @Test
    void changingOneEntityOverAndOverDoesNotFillTheServerWithItsHistory() {
        boards.serve();
        Client<Up, Note> greedy = boards.join("greedy", "r");
        Entity entity = boards.ask(greedy, new Put(SMALL_VALUES));
        for (int i = 0; i < 300; i++) {
            boards.ask(greedy, new Replace(entity, SMALL_VALUES));
        }

        assertThat(on.server.roomMemoryBytes()).isLessThan(5L * MIB);
    }

    @Test
    void whatHasBeenReplacedOrDeletedIsLetGoOfInEachRoom() {
        boards.serve();
        List<WeakReference<JsonNode>> dropped = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            Client<Up, Note> greedy = boards.join("greedy", "r" + i);
            Entity entity = boards.ask(greedy, new Put(SMALL_VALUES));
            dropped.add(new WeakReference<>(
                    boards.rooms.get("r" + i).world().get(entity, Value.class).json()));
            boards.ask(greedy, new Drop(entity));
            on.sim.run(ofMillis(100));
        }
        System.gc();

        assertThat(dropped).filteredOn(value -> value.get() != null).hasSizeLessThan(20);
        assertThat(on.server.roomMemoryBytes()).isLessThan(6L * MIB);
    }

    @Test
    void whatARoomKeepsInItsOwnObjectsIsChargedToItsSenders() {
        boards.limits.putAll(Map.of("roomMemoryBytes", 32L * MIB, "memoryPerIdentityBytes", 2L * MIB));
        boards.serve();
        Client<Up, Note> greedy = boards.join("greedy", "r");
        Client<Up, Note> ann = boards.join("ann", "r");

        assertThat(boards.fill(greedy, new Keep(SMALL_VALUES), "this identity is at its limit"))
                .hasSizeBetween(18, 32);
        boards.ask(ann, new Keep(WORD));

        // Nothing else could tell it that a message with no answer was not handled.
        greedy.send(new Forget());
        on.settle();
        assertThat(on.sim.await("its end", greedy.closed()).message()).contains("bytes of memory");
    }

    @Test
    void itIsNotChargedToOneWhoSendsMoreOfWhichNothingIsKept() {
        boards.limits.putAll(Map.of("roomMemoryBytes", 32L * MIB, "memoryPerIdentityBytes", 2L * MIB));
        boards.serve();
        Client<Up, Note> greedy = boards.join("greedy", "r");
        Client<Up, Note> cat = boards.join("cat", "r");
        Keep note = new Keep(TextNode.valueOf("x".repeat(5 * KIB)));
        Show picture = new Show(TextNode.valueOf("x".repeat(25 * KIB)));
        int kept = 0;
        for (CompletableFuture<Void> answer = CompletableFuture.allOf();
                !answer.isCompletedExceptionally() && kept < 1000;
                kept++) {
            answer = greedy.request(note).answer();
            boards.ask(cat, picture);
            on.sim.await("the answer", answer::isDone);
        }

        assertThat(kept).isBetween(400, 620);
        assertThat(boards.fill(cat, "bytes of memory")).hasSizeGreaterThan(8);
    }

    @Test
    void aLargeMessageWaitsItsTurnToBecomeObjectsAndKeepsItsPlace() {
        boards.serve();
        Client<Up, Note> ann = boards.join("ann", "r");
        RoomMemory memory = on.server.quotas().memory();
        assertThat(memory.beginDecoding(MIB)).isTrue(); // As on another thread.

        var large =
                ann.request(new Put(TextNode.valueOf("x".repeat(100 * KIB)))).answer();
        on.settle();
        var behind = ann.request(new Put(WORD)).answer();
        boards.ask(boards.join("bob", "r"), new Put(WORD));
        assertThat(List.of(large, behind)).noneMatch(CompletableFuture::isDone);

        memory.endDecoding(MIB);
        on.settle();
        assertThat(behind.getNow(null).id()).isEqualTo(large.getNow(null).id() + 1);
    }

    @Test
    void aConnectMessageCountsToo() {
        boards.endpoint = BOARD.withConnect(Join.class);
        boards.serve();
        Function<Integer, Client.Builder<Up, Note>> heavy =
                room -> boards.as("greedy", "r" + room).connectMessage(new Join(SMALL_VALUES));
        IntStream.range(0, 9).forEach(room -> on.sim.connect(heavy.apply(room)));

        assertThat(on.refusalOf(heavy.apply(9)).message()).contains("bytes of memory");
    }
}
