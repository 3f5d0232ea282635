package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.Game.Down;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.testkit.Flow;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockedHandlerTest {
    private final Flow flow = Flow.inMemory();
    private final LogLines log = new LogLines();
    private final CompletableFuture<Integer> slowDatabase = new CompletableFuture<>();

    @AfterEach
    void close() {
        slowDatabase.complete(0);
        flow.close();
        log.close();
    }

    private int askTheDatabase() {
        return slowDatabase.join();
    }

    private void expectReportOf(String what) {
        await().until(() -> log.failures.stream()
                .flatMap(where -> Stream.of(where.getStackTrace()))
                .anyMatch(frame -> frame.getMethodName().equals("askTheDatabase")));
        assertThat(log.lines)
                .anyMatch(line -> line.startsWith("Room game/r: " + what + " has held its thread for 500 ms"));
    }

    @Test
    void aHandlerIsLoggedWithItsRoomAndItsStackWhileItStillBlocks() {
        flow.server(RoomType.of(GAME, room -> room.answer(Twice.class, (from, twice) -> askTheDatabase())));
        Client<Up, Down> client = flow.connect(flow.client(GAME).room("r"));
        var call = client.request(new Twice(1));

        expectReportOf("the handler of Twice from " + client.id().orElseThrow());

        slowDatabase.complete(7);
        assertThat(flow.await("the answer", call.answer())).isEqualTo(7);
    }

    @Test
    void soIsATick() {
        var unused = flow.server(RoomType.of(GAME, room -> room.onTick(20, tick -> askTheDatabase())))
                .open(GAME, "r");

        expectReportOf("the handler of Tick");
    }

    @Test
    void soIsAMoveAndAStopCanGoOnWithoutItsRoom(@TempDir Path data) {
        RoomServer.Builder builder = RoomServer.builder(Authenticator.none())
                .room(RoomType.of(GAME, room -> room.onMove(this::askTheDatabase)));
        RoomServer stuck = builder.saveIn(data, Duration.ofDays(1)).build().start();
        flow.await("the room", stuck.open(GAME, "r"));
        CompletableFuture<Void> stop = stuck.stop();

        expectReportOf("the handler of its move");

        assertThat(stop).isNotDone();
        stuck.abandonRooms();
        flow.await("the stop", stop);
        RoomServer next = RoomServer.builder(Authenticator.none())
                .saveIn(data, Duration.ofDays(1))
                .build()
                .start();
        flow.await("the stop of a server that has had the same directory", next.stop());

        slowDatabase.complete(0);
        await().until(() -> log.lines.stream().anyMatch(line -> line.contains("game/r could not be handed over")));
    }

    @Test
    void soIsASetUp() {
        var unused = flow.server(RoomType.of(GAME, room -> askTheDatabase())).open(GAME, "r");

        expectReportOf("its set-up");
    }
}
