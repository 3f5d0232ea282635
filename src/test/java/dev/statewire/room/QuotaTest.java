package dev.statewire.room;

import static dev.statewire.room.Boards.BOARD;
import static dev.statewire.room.Boards.KIB;
import static dev.statewire.room.Boards.MIB;
import static dev.statewire.room.Boards.SMALL_VALUES;
import static dev.statewire.room.Boards.WORD;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.room.Boards.Join;
import dev.statewire.room.Boards.Note;
import dev.statewire.room.Boards.Show;
import dev.statewire.room.Boards.Up;
import dev.statewire.room.quota.Quota;
import dev.statewire.session.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How many sessions, rooms, buffered bytes and log lines one identity can have, and that the others go on meanwhile. */
class QuotaTest {
    @RegisterExtension
    final Boards boards = new Boards();

    private final Machine on = boards.on;

    @Test
    void sessionsWithNoLinkCountForTheirIdentityAndForTheServer() {
        boards.limits.putAll(Map.of("sessionsPerIdentity", 3, "sessions", 5));
        boards.serve();
        for (int i = 0; i < 3; i++) {
            Client<Up, Note> gone = boards.join("greedy", "r" + i);
            on.cutLinks();
            on.sim.await("the cut", () -> gone.state() == State.RECONNECTING);
            gone.close();
        }

        assertThat(on.refusalOf(boards.as("greedy", "r3")).message())
                .isEqualTo("this identity is at its limit of 3 sessions");
        boards.join("greedy", "r0"); // In place of its own.
        boards.join("ann", "r0");
        boards.join("bob", "r0");
        assertThat(on.refusalOf(boards.as("cy", "r0")).message()).isEqualTo("the server is at its limit of 5 sessions");
        assertThat(on.log.lines)
                .anyMatch(line -> line.contains("greedy") && line.contains("statewire.limits.sessions-per-identity"));

        on.sim.run(ofSeconds(61));
        assertThat(boards.join("greedy", "r3").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void oneIdentityCannotTakeEveryRoomThoughItLeavesEach() {
        boards.limits.put("rooms", 10);
        boards.serve();
        IntStream.range(0, 5).forEach(i -> boards.join("greedy", "r" + i).close());

        assertThat(on.refusalOf(boards.as("greedy", "r5")).message())
                .isEqualTo("this identity is at its limit of 5 rooms");
        boards.join("ann", "r5");
        boards.join("greedy", "r5");

        on.sim.run(ofSeconds(31));
        assertThat(boards.join("greedy", "r6").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void whoeverWaitsBehindARefusedClaimGetsTheRoom() {
        boards.limits.put("roomsPerIdentity", 1);
        boards.serve();
        boards.join("greedy", "own");
        var unused = boards.as("greedy", "r").build().connect();
        Client<Up, Note> ann =
                boards.as("ann", "r").reconnect(ofSeconds(10), ofSeconds(10)).build();

        on.sim.await("her first attempt", ann.connect());
        assertThat(on.server.quotas().refusals().count(Quota.ROOMS_PER_IDENTITY))
                .isOne();
    }

    @Test
    void oneMembersFloodLeavesRoomForTheOthersMessagesToAThirdWhoIsBehind() {
        boards.limits.put("sessionBufferBytes", 1L * MIB);
        boards.serve();
        Client<Up, Note> greedy = boards.join("greedy", "r");
        Client<Up, Note> ann = boards.join("ann", "r");
        Client<Up, Note> bob = on.sim.connect(boards.as("bob", "r").reconnect(ofSeconds(20), ofSeconds(20)));
        List<String> heard = new ArrayList<>();
        bob.on(Note.class, note -> heard.add(note.text()));
        on.cutLinks();
        for (int i = 0; i < 300; i++) {
            boards.ask(greedy, new Show(TextNode.valueOf("x".repeat(i < 200 ? 10 * KIB : 1))));
            boards.ask(ann, new Show(WORD));
        }
        on.sim.run(ofSeconds(30));

        assertThat(heard).filteredOn("word"::equals).hasSize(300);
        assertThat(heard.size()).isLessThan(450);
    }

    @Test
    void aHandlerThatFailsInManyRoomsIsLoggedAFewTimes() {
        boards.serve();
        IntStream.range(0, 100).forEach(i -> boards.join("greedy", "r" + i).send(new Show(null)));
        on.settle();

        assertThat(on.log.failures).hasSize(20);
    }

    @Test
    void oneIdentitysSessionsCannotTakeTheServersBuffer() {
        boards.limits.put("serverBufferBytes", 4L * MIB);
        boards.serve();
        boards.join("ann", "r0");
        IntStream.range(0, 20).forEach(i -> boards.join("greedy", "r" + i));
        for (int i = 0; i < 20; i++) {
            Member<Up, Note> greedy = boards.rooms.get("r" + i).member("greedy").orElseThrow();
            IntStream.range(0, 100).forEach(n -> greedy.send(new Note("x".repeat(10 * KIB))));
        }

        assertThat(on.server.bufferedBytes()).isLessThanOrEqualTo(MIB);
        assertThat(boards.rooms
                        .get("r0")
                        .member("ann")
                        .orElseThrow()
                        .send(new Note("x".repeat(900 * KIB)))
                        .status())
                .isEqualTo(Status.SENDING);
    }

    @Test
    void aFloodInSomeRoomsCostsItsVictimNothingInAnother() {
        boards.limits.putAll(Map.of("serverBufferBytes", 8L * MIB, "sessionBufferBytes", 1L * MIB));
        boards.serve();
        for (int i = 0; i < 12; i++) {
            on.sim.connect(boards.as(i < 3 ? "vic" : "away" + i, "r" + i).reconnect(ofSeconds(100), ofSeconds(100)));
        }
        on.cutLinks();
        for (int i = 0; i < 12; i++) {
            Client<Up, Note> greedy = boards.join("greedy", "r" + i);
            IntStream.range(0, 120).forEach(n -> greedy.send(new Show(TextNode.valueOf("x".repeat(10 * KIB)))));
            on.settle();
            greedy.close();
        }
        List<Note> heard = new ArrayList<>();
        boards.join("vic", "private").on(Note.class, heard::add);
        Client<Up, Note> bob = boards.join("bob", "private");
        IntStream.range(0, 40).forEach(n -> bob.send(new Show(TextNode.valueOf("x".repeat(3 * KIB)))));
        on.sim.run(ofSeconds(10));

        assertThat(heard).hasSize(40);
        assertThat(boards.rooms.values()).allMatch(room -> !room.members().isEmpty());
    }

    @Test
    void joinsThatWaitForTheirRoomsPayForWhatTheyHold() {
        boards.limits.put("serverBufferBytes", 8L * MIB);
        boards.endpoint = BOARD.withConnect(Join.class);
        boards.serve();
        on.diskTime = () -> ofSeconds(10);
        List<CompletableFuture<?>> joins = IntStream.range(0, 40)
                .<CompletableFuture<?>>mapToObj(i -> boards.as("greedy", "r" + i)
                        .connectMessage(new Join(SMALL_VALUES))
                        .build()
                        .connect())
                .toList();
        on.settle();
        assertThat(on.server.bufferedBytes()).isBetween(1L * MIB, 3L * MIB);

        on.diskTime = () -> ofMillis(3);
        on.sim.run(ofMinutes(3));
        assertThat(joins).allMatch(CompletableFuture::isCompletedExceptionally);
        assertThat(on.server.bufferedBytes()).isZero();
    }

    @Test
    void theLinksOfARefusedIdentityShareOneTurnAtARoom() {
        boards.limits.put("roomsPerIdentity", 1);
        boards.serve();
        boards.join("greedy", "own");
        on.diskTime = () -> ofMillis(50);
        Stream.generate(() -> boards.as("greedy", "r").reconnect(ofSeconds(10), ofSeconds(10)))
                .limit(200)
                .forEach(greedy -> {
                    var unused = greedy.build().connect();
                });
        on.settle();

        assertThat(boards.join("ann", "r").state()).isEqualTo(State.CONNECTED);
        assertThat(on.server.quotas().refusals().count(Quota.ROOMS_PER_IDENTITY))
                .isOne();
    }
}
