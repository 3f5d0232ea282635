package dev.statewire.room.placement;

import static dev.statewire.room.placement.Phase.ABSENT;
import static dev.statewire.room.placement.Phase.CLAIMING;
import static dev.statewire.room.placement.Phase.CLOSING;
import static dev.statewire.room.placement.Phase.MOVING;
import static dev.statewire.room.placement.Phase.PARKED;
import static dev.statewire.room.placement.Phase.PARKING;
import static dev.statewire.room.placement.Phase.RUNNING;
import static dev.statewire.room.placement.Phase.STARTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LifecycleTest {
    private static final Address ROOM = new Address("game", "r");
    private static final ParkedRoom IN_MEMORY = new ParkedRoom(null, 0, null);

    private final Lifecycle<String> lifecycle = new Lifecycle<>();

    /** Of the claim or the stay that is under way. */
    private CompletableFuture<Location> outcome;

    /** Takes the shortest way there. */
    private void reach(Phase phase) {
        switch (phase) {
            case ABSENT -> {}
            case CLAIMING -> claim();
            case STARTING -> {
                reach(CLAIMING);
                assertThat(lifecycle.start(ROOM, 1)).isTrue();
            }
            case RUNNING -> {
                reach(STARTING);
                outcome = new CompletableFuture<>();
                lifecycle.run(ROOM, "the room", outcome);
            }
            case CLOSING, SLEEPING, MOVING, PARKING -> {
                reach(RUNNING);
                lifecycle.leave(ROOM, phase);
            }
            case PARKED -> {
                reach(PARKING);
                lifecycle.keep(ROOM, IN_MEMORY);
                lifecycle.rest(ROOM, outcome);
            }
        }
    }

    /** Under a limit of one. */
    private boolean hasRoomForAnother() {
        Address other = new Address("game", "another");
        CompletableFuture<Location> claim = new CompletableFuture<>();
        lifecycle.claim(other, claim);
        boolean started = lifecycle.start(other, 1);
        lifecycle.rest(other, claim);
        return started;
    }

    private void claim() {
        outcome = new CompletableFuture<>();
        assertThat(lifecycle.claim(ROOM, outcome)).isEmpty();
    }

    @Test
    void theManualDrawsEveryStepAndNoOther() throws IOException {
        List<String> drawn = Pattern.compile("[A-Z_]+ --> [A-Z_]+(?=:)")
                .matcher(Files.readString(Path.of("docs/architecture.md")))
                .results()
                .map(MatchResult::group)
                .toList();

        assertThat(drawn)
                .containsExactlyInAnyOrderElementsOf(Stream.of(Phase.values())
                        .flatMap(from -> from.successors().stream().map(to -> from + " --> " + to))
                        .toList());
    }

    @ParameterizedTest
    @EnumSource
    void aRoomIsFoundOnlyWhileItRuns(Phase phase) {
        reach(phase);

        assertThat(lifecycle.phase(ROOM)).isEqualTo(phase);
        assertThat(lifecycle.running(ROOM).isPresent()).isEqualTo(phase == RUNNING);
        assertThat(lifecycle.running()).hasSize(phase == RUNNING ? 1 : 0);
    }

    @ParameterizedTest
    @EnumSource(names = {"CLAIMING", "STARTING", "RUNNING", "CLOSING", "SLEEPING", "MOVING", "PARKING"})
    void aSecondClaimAndAStopWaitForWhatIsUnderWay(Phase phase) {
        reach(phase);

        assertThat(lifecycle.claim(ROOM, new CompletableFuture<>())).containsSame(outcome);
        assertThat(lifecycle.phase(ROOM)).isEqualTo(phase);
        assertThat(lifecycle.underWay()).containsExactly(outcome);
        assertThat(hasRoomForAnother()).isEqualTo(phase == CLAIMING);
    }

    @ParameterizedTest
    @EnumSource(names = {"ABSENT", "PARKED"})
    void aRoomAtRestCountsAgainstNoLimitAndIsAsItWasAfterAClaimThatFails(Phase phase) {
        reach(phase);
        ParkedRoom before = lifecycle.parked(ROOM);
        assertThat(hasRoomForAnother()).isTrue();

        claim();
        lifecycle.rest(ROOM, outcome);

        assertThat(lifecycle.resting()).hasSize(phase == ABSENT ? 0 : 1);
        assertThat(lifecycle.phase(ROOM)).isEqualTo(phase);
        assertThat(lifecycle.parked(ROOM)).isSameAs(before);
        assertThat(lifecycle.underWay()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"CLAIMING", "STARTING", "CLOSING", "SLEEPING", "MOVING", "PARKING"})
    void nothingIsHeldOfARoomThatLeavesNothingOver(Phase phase) {
        reach(phase);
        lifecycle.rest(ROOM, outcome);

        assertThat(lifecycle.phase(ROOM)).isEqualTo(ABSENT);
        assertThat(lifecycle.resting()).isEmpty();
        assertThat(hasRoomForAnother()).isTrue();
    }

    @Test
    void aParkedRoomIsKeptUntilItRunsAgainAndTheEndOfThatClaimDoesNotEndItsStay() {
        reach(PARKED);
        reach(STARTING);
        assertThat(lifecycle.parked(ROOM)).isSameAs(IN_MEMORY);

        lifecycle.run(ROOM, "again", new CompletableFuture<>());
        lifecycle.rest(ROOM, outcome);

        assertThat(lifecycle.parked(ROOM)).isNull();
        assertThat(lifecycle.running(ROOM)).contains("again");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "RUNNING")
    void onlyARunningRoomCanLeave(Phase phase) {
        reach(phase);

        for (Phase how : List.of(CLOSING, MOVING, PARKING)) {
            assertThatThrownBy(() -> lifecycle.leave(ROOM, how))
                    .hasMessage("a room cannot go from " + phase + " to " + how);
        }
        assertThat(lifecycle.phase(ROOM)).isEqualTo(phase);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "STARTING")
    void noRoomRunsWithoutHavingBeenStarted(Phase phase) {
        reach(phase);

        assertThatThrownBy(() -> lifecycle.run(ROOM, "a second", new CompletableFuture<>()))
                .isInstanceOf(IllegalStateException.class);
        assertThat(lifecycle.running()).doesNotContain("a second");
    }

    @Test
    void onlySoManyClaimsWaitForARoomThatIsLongInLeaving() {
        reach(CLOSING);
        IntStream.range(0, 20_000)
                .forEach(i -> assertThat(lifecycle.claim(ROOM, new CompletableFuture<>()))
                        .containsSame(outcome));

        assertThat(lifecycle.claim(ROOM, new CompletableFuture<>()).orElseThrow())
                .isCompletedExceptionally();
    }

    @Test
    void roomsDoNotWaitForEachOther() {
        reach(CLOSING);
        Address other = new Address("game", "other");

        assertThat(lifecycle.claim(other, new CompletableFuture<>())).isEmpty();
        assertThat(lifecycle.phase(other)).isEqualTo(CLAIMING);
        assertThat(lifecycle.phase(ROOM)).isEqualTo(CLOSING);
    }
}
