package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which changes lead to a commit, and how soon. */
class SavingTest {
    record Bell() {}

    record Notes(List<String> lines) {}

    private final Machine on = new Machine();
    private final List<String> heard = new ArrayList<>();
    private Room<Up, Down> room;

    /** Runs in the next tick, and never again. */
    private Runnable inTick = () -> {};

    @AfterEach
    void close() {
        on.close();
    }

    private void serve(Consumer<Room<Up, Down>> setUp) {
        on.start(RoomType.of(GAME, made -> {
            room = made;
            made.onEvent(Bell.class, bell -> heard.add("bell"));
            made.onEvent(WorkFailed.class, failed -> heard.add("failed " + failed.name()));
            made.on(Text.class, (from, text) -> notes().add(text.text()));
            setUp.accept(made);
        }));
        on.open(GAME);
        on.sim.run(ofSeconds(3));
    }

    private void serveWithATick() {
        serve(room -> room.onTick(10, tick -> {
            inTick.run();
            inTick = () -> {};
        }));
    }

    private void changeInATick(Runnable change) {
        inTick = change;
        on.sim.run(ofSeconds(3));
    }

    private List<String> notes() {
        return room.state(Notes.class, () -> new Notes(new ArrayList<>())).lines();
    }

    private long commits() {
        return on.server.counters(GAME).commits();
    }

    @Test
    void aTimerThatATickPutsOffStaysPutOff() {
        serveWithATick();
        changeInATick(() -> room.setTimer("bell", ofSeconds(10), new Bell()));
        changeInATick(() -> room.setTimer("bell", ofSeconds(20), new Bell()));
        on.crash();

        on.sim.run(ofSeconds(15));
        assertThat(heard).isEmpty();
        on.sim.run(ofSeconds(5));
        assertThat(heard).containsExactly("bell");
    }

    @Test
    void aReliableMessageFromATickIsSavedAndAnUnreliableOneIsNot() {
        serveWithATick();
        on.join(GAME, "ann");
        on.sim.run(ofSeconds(3));
        long before = commits();

        changeInATick(() -> room.broadcast(new Lossy(1)));
        assertThat(commits()).isEqualTo(before);
        changeInATick(() -> room.broadcast(new Ordered(1)));
        assertThat(commits()).as("the message, and then that it has arrived").isEqualTo(before + 2);
    }

    @Test
    void aStoredTimerThatATickDropsDoesNotComeBack() {
        serveWithATick();
        room.setTimer("unhandled", ofSeconds(30), 1);
        on.restart();
        on.sim.run(ofSeconds(3));
        changeInATick(room::dropUnknown);
        on.crash();

        assertThat(room.cancelTimer("unhandled")).isFalse();
    }

    @Test
    void workThatCameBackWithNothingIsNotFailedByACrash() {
        List<Runnable> work = new ArrayList<>();
        on.settings = builder -> builder.workers(work::add);
        serve(room -> room.onCreate(() -> room.offload("write", () -> null)));
        work.remove(0).run();
        on.sim.run(ofSeconds(2));
        on.crash();

        assertThat(heard).isEmpty();
    }

    @ParameterizedTest(name = "with a tick: {0}")
    @ValueSource(booleans = {false, true})
    void theClockOfAnIdleRoomIsSavedEveryHalfMinute(boolean ticks) {
        serve(room -> {
            if (ticks) {
                room.onTick(2, tick -> {});
            } else {
                room.onCreate(() -> room.setTimer("bell", ofMinutes(10), new Bell()));
            }
            room.onRestore(() -> heard.add("restored at " + room.now().toSeconds() / 10 * 10));
        });
        long before = commits();
        on.sim.run(ofSeconds(100));
        assertThat(commits() - before).isEqualTo(3);

        on.crash();
        assertThat(heard).containsExactly("restored at 90");
    }

    @Test
    void aRoomWithNoTickAndNoTimerIsNotSavedForItsClock() {
        serve(room -> {});
        long before = commits();
        on.sim.run(ofMinutes(2));
        assertThat(commits()).isEqualTo(before);
    }

    @Test
    void theLastMessageOfAClientThatLeavesIsSavedBeforeItIsClosed() {
        on.settings = builder -> builder.checkpointInterval(ofMinutes(1));
        serve(room -> {});
        Client<Up, Down> ann = on.join(GAME, "ann");

        ann.send(new Text("goodbye"));
        ann.close();
        on.sim.await("the close", () -> ann.state() == State.CLOSED);
        on.crash();

        assertThat(notes()).containsExactly("goodbye");
        assertThat(room.members()).isEmpty();
    }

    @Test
    void aRoomThatIsOpenedAfterItsLastChangeIsStillKeptAfterACrash() {
        on.start(RoomType.of(GAME, room -> {}));
        Client<Up, Down> ann = on.join(GAME, "ann");
        on.sim.run(ofSeconds(3));
        on.open(GAME);
        on.sim.run(ofSeconds(3));
        on.crash();

        ann.close();
        on.sim.run(ofMinutes(2));
        assertThat(on.server.find(GAME, "r")).isPresent();
    }
}
