package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Address;
import dev.statewire.session.Reason.Code;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a room when its disk fails, or holds the wrong thing. */
class FailingDiskTest {
    record Notes(List<String> lines) {}

    private static final List<String> FAILED_AND_BACK = List.of(
            "The store cannot write: the disk failed. Answers and messages wait until it can",
            "The store writes again");

    private final Machine on = new Machine();
    private final RoomType<Up, Down> type = RoomType.of(GAME, this::setUp);
    private Room<Up, Down> room;
    private List<String> notes;

    private void setUp(Room<Up, Down> made) {
        room = made;
        List<String> lines =
                made.state(Notes.class, () -> new Notes(new ArrayList<>())).lines();
        notes = lines;
        made.on(Text.class, (from, text) -> lines.add(text.text()));
        made.onEvent(String.class, lines::add);
    }

    @BeforeEach
    void start() {
        on.start(type);
    }

    @AfterEach
    void close() {
        on.close();
    }

    private RoomHandle savedRoom() {
        RoomHandle handle = on.open(GAME);
        handle.post("saved");
        on.sim.run(ofSeconds(2));
        return handle;
    }

    private void failFor(Duration length) {
        on.diskFails = true;
        on.sim.after(length, () -> on.diskFails = false);
    }

    @Test
    void aFailedCommitIsCountedAndTriedAgainWithNoFurtherChange() {
        RoomHandle handle = savedRoom();
        on.sim.run(ofSeconds(1));
        failFor(ofMillis(2_500));
        handle.post("late");
        on.sim.run(ofSeconds(5));

        assertThat(on.server.counters(GAME).failedCheckpoints()).isEqualTo(10);
        assertThat(on.log.lines).isEqualTo(FAILED_AND_BACK);
        on.crash();
        assertThat(notes).containsExactly("saved", "late");
    }

    @Test
    void aClientKeepsWhatCouldNotBeSavedAndSendsItAgain() {
        savedRoom();
        Client<Up, Down> ann = on.join(GAME, "ann");
        on.sim.run(ofSeconds(2));
        on.diskFails = true;
        ann.send(new Text("kept"));
        on.sim.run(ofSeconds(3));
        assertThat(ann.bufferedBytes()).isPositive();

        on.diskFails = false;
        on.crash();
        on.sim.run(ofSeconds(2));
        assertThat(notes).containsExactly("saved", "kept");
        assertThat(ann.bufferedBytes()).isZero();
    }

    @ParameterizedTest(name = "during a restore: {0}")
    @ValueSource(booleans = {true, false})
    void aRoomThatClosesBeforeItRunsIsDeletedOnceTheDiskIsBack(boolean restored) {
        if (restored) {
            savedRoom();
        }
        on.stop();
        on.start(RoomType.of(GAME, made -> {
            failFor(ofSeconds(4));
            made.close("its season is over");
        }));
        CompletableFuture<?> opened = restored ? null : on.server.open(GAME, "r");
        on.sim.run(ofSeconds(3));
        assertThat(on.disk).hasSize(restored ? 1 : 0);

        on.sim.run(ofSeconds(6));
        assertThat(on.disk).isEmpty();
        assertThat(on.server.rooms()).isEmpty();
        assertThat(restored || opened.isCompletedExceptionally()).isTrue();
    }

    @Test
    void aStopOutwaitsAShortFailure() {
        RoomHandle handle = savedRoom();
        failFor(ofMillis(1_500));
        handle.post("last");
        on.restart();

        assertThat(notes).containsExactly("saved", "last");
        assertThat(on.log.lines).noneMatch(line -> line.contains("back to its"));
    }

    @Test
    void aStopGivesUpAfterTwoSecondsAndWhatNobodyWasToldIsLost() {
        RoomHandle handle = savedRoom();
        on.diskFails = true;
        handle.post("lost");
        Duration before = on.sim.now();
        on.stop();
        assertThat(on.sim.now().minus(before)).isBetween(ofSeconds(2), ofMillis(2_100));
        assertThat(on.log.lines).last().asString().contains("game/r could not be handed over", "the disk failed");

        on.diskFails = false;
        on.start(type);
        on.settle();
        assertThat(notes).containsExactly("saved");
    }

    @Test
    void aRoomThatNeverComesToRestDoesNotHoldUpTheStop() {
        on.settings = builder -> builder.limits(new Limits() {
            @Override
            public int maxMessageBytes() {
                return 1024;
            }
        });
        on.restart();
        RoomHandle handle = savedRoom();
        on.join(GAME, "ann");
        on.settle();
        Text tooLarge = new Text("x".repeat(1025));
        room.onUndelivered((to, failed) -> to.send(failed.message()));
        room.onEvent(Integer.class, start -> room.members().get(0).send(tooLarge));
        handle.post(1);

        on.restart();

        assertThat(on.log.lines)
                .anyMatch(line -> line.contains("could not be handed over") && line.contains("keep causing inputs"));
        assertThat(notes).containsExactly("saved");
    }

    @Test
    void aCloseOutwaitsAShortFailure() {
        savedRoom();
        failFor(ofMillis(1_500));
        room.close("over");
        on.sim.run(ofSeconds(2));

        assertThat(on.disk).isEmpty();
        assertThat(on.log.lines).isEqualTo(FAILED_AND_BACK);
    }

    @Test
    void aClientIsToldToTryAgainWhileTheDiskCannotBeRead() {
        on.diskFails = true;
        assertThat(on.refusalOf(on.client(GAME, "ann").room("r")))
                .isEqualTo(Code.UNAVAILABLE.because("the server cannot reach its store of rooms just now"));

        failFor(ofSeconds(2));
        assertThat(on.join(GAME, "ann").room()).contains("r");
    }

    @Test
    void aRoomThatCannotBeReadIsLoggedWithItsCauseOnceInTenSeconds() {
        on.diskFails = true;
        for (int second = 0; second <= 12; second += 3) {
            CompletableFuture<?> opened = on.server.open(GAME, "r");
            on.sim.run(ofSeconds(3));
            assertThat(opened).isCompletedExceptionally();
        }

        assertThat(on.log.lines)
                .filteredOn(line -> line.contains("game/r"))
                .containsExactly(
                        "The store cannot give the room game/r: the disk failed",
                        "The store cannot give the room game/r: the disk failed (3 earlier lines like this were left out)");
    }

    @Test
    void theCheckpointOfAnotherRoomIsSetAsideAndNotServed() {
        savedRoom();
        on.stop();
        on.disk.put(new Address("game", "copy"), on.disk.remove(new Address("game", "r")));
        on.start(type);
        on.sim.connect(on.client(GAME, "ann").room("copy"));

        assertThat(notes).isEmpty();
        assertThat(on.server.counters(GAME).setAside()).isOne();
        assertThat(on.log.lines).singleElement().asString().contains("game/copy", "it is that of game/r");
    }

    @ParameterizedTest(name = "the disk is back: {0}")
    @ValueSource(booleans = {false, true})
    void aStopTriesOnceMoreToDeleteAClosedRoomOrSaysThatItCannot(boolean isBack) {
        RoomHandle handle = savedRoom();
        on.diskFails = true;
        handle.close("over");
        on.sim.run(ofSeconds(3));
        on.diskFails = !isBack;

        on.stop();

        assertThat(on.disk).hasSize(isBack ? 0 : 1);
        assertThat(on.log.lines)
                .filteredOn(line -> line.contains("game/r has closed, but could not be deleted"))
                .hasSize(isBack ? 0 : 1);
    }

    @ParameterizedTest(name = "asked for at once: {0}")
    @ValueSource(booleans = {false, true})
    void aRoomThatClosedWhileTheDiskFailedStaysClosed(boolean askedAtOnce) {
        RoomHandle handle = savedRoom();
        failFor(ofSeconds(13));
        handle.close("over");
        on.sim.run(ofSeconds(askedAtOnce ? 14 : 20));
        if (!askedAtOnce) {
            on.restart();
        }

        on.join(GAME, "ann");

        assertThat(notes).isEmpty();
    }
}
