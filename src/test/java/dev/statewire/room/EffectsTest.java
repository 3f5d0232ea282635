package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.session.Refusal;
import dev.statewire.testkit.Simulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EffectsTest {
    record Pay(List<String> to) {}

    record Paid(String key) {}

    private final Machine on = new Machine();
    private final List<String> attempts = new ArrayList<>();
    private final List<Object> events = new ArrayList<>();
    private final RoomType<Up, Down> type = RoomType.of(GAME, this::setUp);
    private Room<Up, Down> room;
    private RuntimeException failure;
    private boolean handles = true;

    private void setUp(Room<Up, Down> made) {
        room = made;
        made.onEvent(Paid.class, events::add);
        made.onEvent(EffectFailed.class, events::add);
        made.onEvent(String.class, name -> made.effect(new Pay(List.of(name))));
        made.onClose(() -> events.add("closed"));
        if (handles) {
            made.onEffect(Pay.class, (pay, key) -> {
                attempts.add(pay.to() + " " + key);
                if (failure != null) {
                    throw failure;
                }
                return new Paid(key);
            });
        }
    }

    @BeforeEach
    void start() {
        on.start(type);
    }

    @AfterEach
    void close() {
        on.close();
    }

    private String key() {
        assertThat(Set.copyOf(attempts)).hasSize(1);
        return attempts.get(0).replaceFirst(".* ", "");
    }

    @Test
    void itsHandlerGetsACopyOnlyAfterTheCommit() {
        on.open(GAME);
        on.diskFails = true;
        List<String> to = new ArrayList<>(List.of("ann"));
        room.effect(new Pay(to));
        to.add("eve");
        on.sim.run(ofSeconds(5));
        assertThat(attempts).isEmpty();

        on.diskFails = false;
        on.settle();
        on.crash();

        assertThat(attempts).containsExactly("[ann] " + key());
        assertThat(events).containsExactly(new Paid(key()));
    }

    @Test
    void itIsTriedAgainLessAndLessOftenUnderOneKeyThroughACrashAndADeploy() {
        failure = new IllegalStateException("the bank is down");
        on.open(GAME).post("ann");
        on.sim.run(ofMinutes(5));
        assertThat(attempts).hasSize(12);
        on.crash();
        on.restart();

        failure = null;
        on.sim.run(ofSeconds(5));
        on.crash();

        assertThat(events).containsExactly(new Paid(key()));
    }

    @Test
    void aRefusalGivesItUpForGood() {
        failure = new Refusal("no such account");
        on.open(GAME).post("ann");
        on.sim.run(ofMinutes(1));
        on.crash();

        assertThat(attempts).hasSize(1);
        assertThat(events).containsExactly(new EffectFailed(new Pay(List.of("ann")), key(), "no such account"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"runs on", "crashes", "stops"})
    void itOutlastsItsRoomsCloseWhoseMembersDoNotWaitForIt(String server) {
        failure = new IllegalStateException("the bank is down");
        Client<Up, Down> ann = on.join(GAME, "ann");
        room.effect(new Pay(List.of("ann")));
        room.close("over");
        on.settle();
        assertThat(ann.state()).isEqualTo(State.CLOSED);
        Map.<String, Runnable>of("runs on", on::settle, "crashes", on::crash, "stops", on::restart)
                .get(server)
                .run();
        assertThat(on.server.rooms()).isEmpty();
        assertThat(on.disk).hasSize(1);

        failure = null;
        on.sim.run(ofSeconds(10));

        assertThat(key()).isNotEmpty();
        assertThat(on.server.counters(GAME).effectsDone()).isOne();
        assertThat(events).containsExactly("closed");
        assertThat(on.disk).isEmpty();
    }

    @Test
    void anEmptyRoomWaitsForItsResults() {
        failure = new IllegalStateException("the bank is down");
        Client<Up, Down> ann = on.join(GAME, "ann");
        room.effect(new Pay(List.of("ann")));
        ann.close();
        on.sim.run(ofSeconds(10));
        failure = null;
        on.sim.run(ofSeconds(20));

        assertThat(events).containsExactly(new Paid(key()), "closed");
    }

    @Test
    void oneThatADeployHasNoHandlerForIsKeptOrIfItsRoomHasClosedSetAside() {
        failure = new IllegalStateException("the bank is down");
        on.open(GAME).post("ann");
        on.settle();
        handles = false;
        on.restart();
        assertThat(on.log.lines).last().asString().contains("stored effect", "Pay", "kept");
        assertThatThrownBy(() -> room.effect(new Pay(List.of()))).hasMessageContaining("no onEffect takes");

        handles = true;
        attempts.clear();
        on.restart();
        assertThat(attempts).isNotEmpty();

        handles = false;
        on.restart();
        room.close("over");
        on.settle();
        assertThat(on.log.lines).last().asString().contains("closed with effects that no onEffect takes", "set aside");
    }

    @Test
    void oneThatIsUnknownCanBeDroppedAtTheRestoreAndOneFromOnMoveIsRefused() {
        failure = new IllegalStateException("the bank is down");
        on.open(GAME).post("ann");
        room.onMove(() -> room.effect(new Pay(List.of("late"))));
        on.settle();
        on.stop();
        assertThat(on.log.lines).last().asString().contains("the handler of its move failed");
        on.start(RoomType.of(GAME, made -> made.onRestore(made::dropUnknown)));
        on.settle();
        on.stop();
        attempts.clear();

        on.start(type);
        on.settle();
        assertThat(attempts).isEmpty();
    }

    @Test
    void aRoomHasABoundedNumberAndRunsAFewAtATime() {
        List<Runnable> running = new ArrayList<>();
        on.settings = builder -> builder.workers(running::add);
        on.restart();
        on.open(GAME);
        IntStream.range(0, 10_000).forEach(i -> room.effect(new Pay(List.of())));
        on.settle();

        assertThatThrownBy(() -> room.effect(new Pay(List.of()))).isInstanceOf(Refusal.class);
        assertThat(running).hasSize(8);
    }

    @Test
    void withNoStoreItRunsAllTheSameAndAStopDoesNotWaitForEver() {
        Simulation sim = new Simulation(1);
        RoomServer server = sim.server(type);
        RoomHandle handle = sim.await("the room", server.open(GAME, "r")).orElseThrow();
        handle.post("ann");
        sim.run(ofSeconds(1));
        assertThat(events).containsExactly(new Paid(key()));

        failure = new IllegalStateException("the bank is down");
        handle.post("bob");
        sim.run(ofSeconds(1));
        sim.await("the stop", server.stop());
        assertThat(on.log.lines).last().asString().contains("ends with effects that are not done");
    }

    @Test
    void aReplayHasItsResultAndDoesNotRunIt() throws IOException {
        RoomHandle handle = on.open(GAME);
        CompletableFuture<Recording> made = handle.record();
        handle.post("ann");
        on.settle();
        handle.stopRecording();
        Recording recording = on.sim.await("the recording", made);

        assertThat(recording.replay(type)).isEqualTo(recording.stateHash());
        assertThat(attempts).hasSize(1);
        assertThat(events).containsExactly(new Paid(key()), new Paid(key()));
    }
}
