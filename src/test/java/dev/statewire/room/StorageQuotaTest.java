package dev.statewire.room;

import static dev.statewire.room.Boards.KIB;
import static dev.statewire.room.Boards.MIB;
import static dev.statewire.room.Boards.SMALL_VALUES;
import static dev.statewire.room.Boards.WORD;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Address;
import dev.statewire.room.Boards.Drop;
import dev.statewire.room.Boards.Note;
import dev.statewire.room.Boards.Put;
import dev.statewire.room.Boards.Up;
import dev.statewire.room.Boards.Value;
import dev.statewire.world.Entity;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What an identity and a server can have stored, and how much of that runs at once. */
class StorageQuotaTest {
    @RegisterExtension
    final Boards boards = new Boards();

    private final Machine on = boards.on;

    @Test
    void roomsThatAreWokenAllAtOnceCountAsThoseThatAreWokenInTurn() {
        boards.serve();
        for (int i = 0; i < 8; i++) {
            Client<Up, Note> greedy = boards.join("greedy", "r" + i);
            IntStream.range(0, 7).forEach(n -> boards.ask(greedy, new Put(SMALL_VALUES)));
            boards.leaveAndLetItSleep(greedy);
        }
        List<CompletableFuture<?>> joins = IntStream.range(0, 8)
                .<CompletableFuture<?>>mapToObj(
                        i -> boards.as("greedy", "r" + i).build().connect())
                .toList();
        on.sim.run(ofSeconds(3));

        assertThat(joins).filteredOn(join -> !join.isCompletedExceptionally()).hasSize(2);
        assertThat(on.server.rooms()).hasSize(2);
        assertThat(boards.rooms.keySet()).allSatisfy(name -> {
            boards.leaveAndLetItSleep(boards.join("reader" + name, name));
            assertThat(boards.rooms.get(name).world().with(Value.class)).hasSize(7);
        });
    }

    @Test
    void wakingWhatOthersHaveFilledKeepsNobodyFromSmallRoomsAndEndsWithLeaving() {
        boards.serve();
        for (String board : List.of("first", "second")) {
            List<Client<Up, Note>> authors =
                    Stream.of("a", "b").map(id -> boards.join(id, board)).toList();
            authors.forEach(author -> boards.fill(author, "bytes of memory"));
            authors.forEach(boards::leaveAndLetItSleep);
        }
        Client<Up, Note> ann = boards.join("ann", "first");
        assertThat(on.refusalOf(boards.as("ann", "second")).message()).contains("this identity is at its limit");
        boards.leaveAndLetItSleep(boards.join("ann", "own"));
        boards.join("ann", "own");

        boards.join("bob", "first");
        ann.close();
        on.settle();
        assertThat(on.refusalOf(boards.as("bob", "second")).message()).contains("this identity is at its limit");
        boards.join("ann", "second");
    }

    @Test
    void whatAnIdentityHasStoredCountsThroughSleepAndCrashesUntilItIsDeleted() {
        boards.limits.put("storagePerIdentityBytes", 3L * MIB);
        boards.serve();
        Client<Up, Note> first = boards.join("greedy", "first");
        List<Entity> made = boards.fill(first, "bytes of memory");
        boards.leaveAndLetItSleep(first);
        on.crash();

        Client<Up, Note> second = boards.join("greedy", "second");
        assertThat(boards.fill(second, "this identity is at its limit of 3145728 bytes of storage"))
                .hasSizeBetween(4, 6);
        on.settle();
        on.crash();
        assertThat(boards.fill(second, "bytes of storage")).isEmpty();
        boards.leaveAndLetItSleep(second);

        Client<Up, Note> back = boards.join("greedy", "first");
        made.forEach(entity -> boards.ask(back, new Drop(entity)));
        boards.leaveAndLetItSleep(back);
        assertThat(boards.fill(boards.join("greedy", "third"), "bytes of memory"))
                .hasSameSizeAs(made);
    }

    @Test
    void emptyRoomsThatSleepCountAgainstTheirMaker() {
        boards.limits.put("storagePerIdentityBytes", 64L * KIB);
        boards.serve();
        IntStream.range(0, 5).forEach(i -> boards.leaveAndLetItSleep(boards.join("greedy", "r" + i)));

        assertThat(on.refusalOf(boards.as("greedy", "r5")).message()).contains("bytes of storage");
        boards.leaveAndLetItSleep(boards.join("greedy", "r0"));

        on.sim.run(ofDays(2));
        assertThat(boards.join("greedy", "r5").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aFullStoreTakesNoNewRoomAndItsRoomsGoOn() {
        boards.limits.put("storageBytes", 64L * KIB);
        boards.serve();
        Client<Up, Note> ann = boards.join("ann", "r");
        Entity large = boards.ask(ann, new Put(TextNode.valueOf("x".repeat(100 * KIB))));
        on.sim.run(ofMinutes(2));

        assertThat(on.refusalOf(boards.as("bob", "new")).message())
                .isEqualTo("the server is at its limit of 65536 bytes of storage");
        assertThat(boards.fill(boards.join("bob", "r"), new Put(WORD), "bytes of storage"))
                .isEmpty();

        boards.ask(ann, new Drop(large));
        on.sim.run(ofMinutes(2));
        assertThat(boards.join("bob", "new").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aServerWithMoreStoredThanItCanHoldStartsAndRunsEachRoomInItsTurn() {
        boards.limits.put("roomMemoryBytes", 64L * MIB);
        boards.serve();
        for (int i = 0; i < 12; i++) {
            Client<Up, Note> member = boards.join("member" + i, "r" + i);
            IntStream.range(0, 7).forEach(n -> boards.ask(member, new Put(SMALL_VALUES)));
            member.close();
        }
        on.settle();
        boards.limits.put("roomMemoryBytes", 5L * MIB);
        on.crash();

        assertThat(on.server.rooms()).hasSizeBetween(1, 4);
        assertThat(on.server.roomMemoryBytes()).isLessThan(5L * MIB);
        assertThat(on.log.lines)
                .anyMatch(line -> line.contains("stays stored") && line.contains("statewire.limits.room-memory"));
        boards.leaveAndLetItSleep(boards.join("ann", "new"));

        on.sim.run(ofMinutes(10));
        for (int i = 0; i < 12; i++) {
            Client<Up, Note> reader = boards.join("ann", "r" + i);
            assertThat(boards.rooms.get("r" + i).world().with(Value.class)).hasSize(7);
            boards.leaveAndLetItSleep(reader);
        }
    }

    @Test
    void aRoomThatIsTooLargeAloneIsGivenUpWhileItIsDecodedAndStaysWhole() {
        boards.serve();
        Client<Up, Note> ann = boards.join("ann", "r");
        IntStream.range(0, 9).forEach(n -> boards.ask(ann, new Put(SMALL_VALUES)));
        ann.close();
        on.settle();
        boards.limits.put("roomMemoryBytes", 1L * MIB);
        on.restart();

        assertThat(on.refusalOf(boards.as("ann", "r")).message()).contains("bytes of memory for rooms");
        assertThat(on.server.counters(boards.endpoint).setAside()).isZero();

        boards.limits.put("roomMemoryBytes", 16L * MIB);
        on.restart();
        boards.join("ann", "r");
        assertThat(boards.rooms.get("r").world().with(Value.class)).hasSize(9);
    }

    @Test
    void aCrashLeavesNobodyChargedForMoreThanTheRoomHolds() {
        boards.serve();
        Client<Up, Note> ann = boards.join("ann", "r");
        List<Entity> made = boards.fill(ann, "bytes of memory");
        on.settle();
        Address address = new Address("board", "r");
        Map<String, Long> before = Map.copyOf(on.disk.get(address).charges());
        made.forEach(entity -> boards.ask(ann, new Drop(entity)));
        on.settle();
        on.disk.get(address).charges().putAll(before); // As if the report had not got there.
        on.crash();

        assertThat(on.disk.get(address).charges().get("ann")).isLessThan(16L * KIB);
        assertThat(boards.fill(ann, "bytes of memory")).hasSameSizeAs(made);
    }
}
