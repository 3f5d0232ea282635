package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The order of timers and ticks, and their end. */
class TimersTest {
    private final Machine on = new Machine();
    private final List<String> heard = new ArrayList<>();
    private Room<Up, Down> room;

    @AfterEach
    void close() {
        on.close();
    }

    private void serve(Consumer<Room<Up, Down>> setUp) {
        on.start(RoomType.of(GAME, made -> {
            room = made;
            made.onEvent(String.class, heard::add);
            setUp.accept(made);
        }));
        on.open(GAME);
    }

    @Test
    void timersOfOneMomentRingAsTheyWereSetAfterARestartToo() {
        serve(room -> room.onCreate(
                () -> List.of("c", "a", "b", "c").forEach(name -> room.setTimer(name, ofSeconds(5), name))));
        on.restart();
        on.sim.run(ofSeconds(5));

        assertThat(heard).containsExactly("a", "b", "c");
    }

    @Test
    void aTimerThatSetUpSetsDoesNotRingAgainAfterARestart() {
        serve(room -> room.setTimer("start", ofSeconds(1), "start"));
        on.sim.run(ofSeconds(2));
        on.restart();
        on.sim.run(ofSeconds(2));

        assertThat(heard).containsExactly("start");
    }

    @Test
    void aTimerWithNoDelayWaitsForTheWorkThatIsReady() {
        serve(room -> room.onEvent(Integer.class, n -> {
            heard.add("timer " + n);
            if (n == 1) {
                room.handle().post("posted");
                room.setTimer("t", Duration.ZERO, 2);
            }
        }));
        room.setTimer("t", ofSeconds(1), 1);
        on.sim.run(ofSeconds(2));

        assertThat(heard).containsExactly("timer 1", "posted", "timer 2");
    }

    @Test
    void aCancelSaysWhetherTheTimerWasStillToRing() {
        serve(room -> {});
        room.setTimer("early", ofMillis(500), "early");
        room.setTimer("late", ofSeconds(5), "late");
        on.settle();

        assertThat(Stream.of("early", "late", "late").map(room::cancelTimer)).containsExactly(false, true, false);
    }

    @ParameterizedTest(name = "replaced: {0}")
    @ValueSource(booleans = {false, true})
    void aStoredTimerWithNoHandlerCanBeCancelledOrReplaced(boolean replaced) {
        serve(room -> room.onCreate(() -> room.setTimer("t", ofSeconds(5), 1)));
        on.restart();
        if (replaced) {
            room.setTimer("t", ofSeconds(5), "new");
        } else {
            assertThat(Stream.of("t", "t").map(room::cancelTimer)).containsExactly(true, false);
        }
        room.onEvent(Integer.class, n -> heard.add("old"));
        on.sim.run(ofSeconds(6));

        assertThat(heard).isEqualTo(replaced ? List.of("new") : List.of());
    }

    @ParameterizedTest(name = "{0} ms late")
    @CsvSource({"800, 9", "801, 1"})
    void ticksThatAStallHeldUpAreMadeUpOnlyIfTheyAreFew(int lateMs, int ticks) {
        serve(room -> room.onTick(10, tick -> heard.add("tick")));
        on.sim.await("a tick", () -> !heard.isEmpty());
        heard.clear();
        on.stall(ofMillis(100 + lateMs));
        on.sim.run(ofMillis(100 + lateMs));

        assertThat(heard).hasSize(ticks);
    }

    @Test
    void aTimerThatClosesTheRoomIsTheLastToRing() {
        serve(room -> room.onEvent(Integer.class, n -> room.close("over")));
        room.setTimer("close", ofSeconds(1), 1);
        room.setTimer("after", ofSeconds(1), "after");
        on.sim.run(ofSeconds(2));

        assertThat(heard).isEmpty();
    }
}
