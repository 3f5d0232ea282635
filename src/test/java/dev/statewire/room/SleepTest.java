package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Refusal;
import dev.statewire.testkit.Simulation;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rooms that are kept while they are empty, and alarms. */
class SleepTest implements RoomType<Up, Down> {
    record Notes(List<String> lines) {}

    record Bell(String name) {}

    private final Machine on = new Machine();
    private final List<String> events = new ArrayList<>();
    private Duration keepAsleep = ofDays(2);
    private Duration keepEmpty = Duration.ZERO;
    private boolean knowsBells = true;
    private Room<Up, Down> room;

    @Override
    public Endpoint<Up, Down> endpoint() {
        return GAME;
    }

    @Override
    public Duration keepAsleep() {
        return keepAsleep;
    }

    @Override
    public Duration keepEmpty() {
        return keepEmpty;
    }

    @Override
    public void setUp(Room<Up, Down> made) {
        room = made;
        made.on(Text.class, (from, text) -> notes().add(text.text()));
        made.onEvent(String.class, text -> notes().add(text));
        if (knowsBells) {
            made.onEvent(Bell.class, bell -> events.add(bell.name() + " at " + minute(made.instant())));
        }
        made.onJoin(member -> {
            if (member.id().equals("eve")) {
                throw new Refusal("not you");
            }
        });
        made.onMove(() -> events.add("left"));
        made.onClose(() -> events.add("closed at " + minute(made.instant())));
    }

    private static long minute(Instant time) {
        return time.getEpochSecond() / 60;
    }

    private List<String> notes() {
        return room.state(Notes.class, () -> new Notes(new ArrayList<>())).lines();
    }

    @AfterEach
    void close() {
        on.close();
    }

    private void visit(String note, Runnable meanwhile) {
        Client<Up, Down> ann = on.join(GAME, "ann");
        ann.send(new Text(note));
        meanwhile.run();
        ann.close();
        on.settle();
    }

    @Test
    void anEmptyRoomLeavesMemoryStaysOutAtAStartAndWakesForAJoinAndForACall() {
        on.start(this);
        visit("first", () -> {});
        assertThat(events).containsExactly("left");
        on.crash();
        assertThat(on.server.rooms()).isEmpty();
        assertThat(on.server.counters(GAME).restores()).isZero();

        visit("second", () -> {});
        assertThat(on.sim
                        .await("the room", on.server.wake(GAME, "r"))
                        .orElseThrow()
                        .post("third"))
                .isTrue();
        on.sim.run(ofMinutes(1));
        assertThat(on.server.rooms()).isEmpty();
        assertThat(on.sim.await("no room", on.server.wake(GAME, "other"))).isEmpty();

        on.join(GAME, "bob");
        assertThat(notes()).containsExactly("first", "second", "third");
        assertThat(on.log.lines).isEmpty();
    }

    @Test
    void itClosesWhenItsTimeIsUpHoweverOftenItWasWoken() {
        on.start(this);
        visit("note", () -> room.setAlarm("bell", room.instant().plus(ofDays(1)), new Bell("bell")));
        on.sim.run(ofDays(3));

        assertThat(events).containsExactly("left", "bell at 1440", "left", "closed at 2880");
        assertThat(on.disk).isEmpty();
    }

    @ParameterizedTest(name = "the index fails too: {0}")
    @ValueSource(booleans = {true, false})
    void anAlarmThatCannotBeReadIsLoggedAndRingsWhenTheDiskIsBack(boolean indexFails) {
        on.start(this);
        visit("note", () -> room.setAlarm("bell", room.instant().plus(ofMinutes(2)), new Bell("bell")));
        on.diskFails = true;
        on.indexFails = indexFails;
        on.sim.run(ofSeconds(125));
        on.diskFails = false;
        on.indexFails = false;
        assertThat(events).containsExactly("left");
        on.sim.run(ofSeconds(5));

        assertThat(on.log.lines)
                .containsExactly(
                        indexFails
                                ? "The store cannot say which rooms are to wake: the index failed"
                                : "The store cannot give the room game/r: the disk failed");
        assertThat(events).contains("bell at 2");
    }

    @Test
    void oneThatIsKeptForEverIsThereAfterYears() {
        keepAsleep = ChronoUnit.FOREVER.getDuration();
        on.start(this);
        visit("note", () -> room.setAlarm("never", Instant.MAX, new Bell("never")));
        on.stop();
        on.sim.run(ofDays(20 * 365));
        on.start(this);
        on.sim.run(ofHours(1));

        on.join(GAME, "bob");
        assertThat(notes()).containsExactly("note");
        assertThat(events).containsExactly("left");
    }

    @ParameterizedTest(name = "asleep: {0}")
    @ValueSource(booleans = {true, false})
    void anAlarmCountsWhileNoServerRunsAndATimerDoesNot(boolean asleep) {
        on.start(this);
        visit("note", () -> {
            room.setTimer("timer", ofMinutes(30), new Bell("timer"));
            room.setAlarm("missed", room.instant().plus(ofHours(1)), new Bell("missed"));
            room.setAlarm("later", room.instant().plus(ofHours(3)), new Bell("later"));
            room.setAlarm("cancelled", room.instant().plus(ofHours(3)), new Bell("cancelled"));
            room.cancelTimer("cancelled");
            if (!asleep) {
                on.open(GAME);
            }
        });
        on.kill();
        on.sim.run(ofHours(2));
        on.start(this);
        on.sim.run(ofHours(2));

        assertThat(events.stream().filter(event -> !event.equals("left")))
                .isEqualTo(
                        asleep
                                ? List.of("missed at 120", "later at 180")
                                : List.of("missed at 120", "timer at 150", "later at 180"));
    }

    @Test
    void aJoinThatMeetsTheRoomFallingAsleepGetsIt() {
        on.start(this);
        for (int ms = 0; ms < 20; ms++) {
            on.join(GAME, "ann").close();
            on.sim.run(ofMillis(ms));
            visit("" + ms, () -> {});
        }
        on.join(GAME, "bob");
        assertThat(notes()).hasSize(20);
    }

    @Test
    void aRoomWakesOnlyWithinTheLimitOfRoomsAndIsKeptMeanwhile() {
        on.settings = builder -> builder.limits(new Limits() {
            @Override
            public int rooms() {
                return 1;
            }
        });
        on.start(this);
        visit("note", () -> room.setAlarm("bell", room.instant().plus(ofMinutes(1)), new Bell("bell")));
        Client<Up, Down> other = on.sim.connect(on.client(GAME, "bob").room("other"));
        on.sim.run(ofMinutes(2));
        assertThat(on.refusalOf(on.client(GAME, "ann").room("r")).message()).contains("limit of 1 rooms");

        other.close();
        on.sim.run(ofSeconds(10));
        assertThat(events).contains("bell at 2");
    }

    @Test
    void moreAlarmsAtOnceThanTheServerHoldsRoomsAllRingAndDoNotKeepTheDiskBusy() {
        on.start(this);
        for (int i = 0; i < 30; i++) {
            Client<Up, Down> ann = on.sim.connect(on.client(GAME, "ann").room("r" + i));
            room.setAlarm("bell", Instant.EPOCH.plus(ofHours(1)), new Bell("bell"));
            ann.close();
        }
        on.settings = builder -> builder.limits(new Limits() {
            @Override
            public int rooms() {
                return 5;
            }
        });
        on.settle();
        on.restart();
        long writes = on.writes;
        on.sim.run(ofMinutes(61));

        assertThat(events).filteredOn("bell at 60"::equals).hasSize(30);
        assertThat(on.writes - writes).isLessThan(200);
    }

    @Test
    void aRefusedJoinLeavesNoRoomBehind() {
        on.start(this);
        assertThat(on.refusalOf(on.client(GAME, "eve").room("r")).message()).isEqualTo("not you");
        on.sim.run(ofSeconds(10));

        assertThat(on.disk).isEmpty();
    }

    @Test
    void aDeployDoesNotShortenItsTimeAwake() {
        keepEmpty = ofHours(1);
        on.start(this);
        visit("note", () -> room.setTimer("timer", ofMinutes(5), new Bell("timer")));
        on.restart();
        on.sim.run(ofMinutes(59));
        assertThat(events).containsExactly("left", "timer at 5");

        on.sim.run(ofMinutes(2));
        assertThat(on.server.rooms()).isEmpty();
    }

    @Test
    void anAlarmThatOneDeployDidNotKnowRingsSoonAfterTheNext() {
        on.start(this);
        visit("note", () -> room.setAlarm("bell", room.instant().plus(ofMinutes(10)), new Bell("bell")));
        knowsBells = false;
        on.sim.run(ofMinutes(20));
        knowsBells = true;
        on.sim.run(ofHours(1));

        assertThat(events).contains("bell at 70");
    }

    @Test
    void aRunningRoomFollowsAWallClockThatIsSet() {
        Duration[] step = {Duration.ZERO};
        on.settings = builder -> builder.clock(() -> on.sim.instant().plus(step[0]));
        on.start(this);
        on.open(GAME);
        room.setAlarm("bell", room.instant().plus(ofHours(1)), new Bell("bell"));
        step[0] = ofHours(2);
        on.sim.run(ofSeconds(61));

        assertThat(events).containsExactly("bell at 121");
    }

    @Test
    void onAServerThatSavesNothingItIsKeptInMemory() {
        Simulation sim = new Simulation(1);
        RoomServer server = sim.server(this);
        sim.connect(sim.client(GAME).room("r")).close();
        sim.run(ofDays(1));
        assertThat(server.rooms()).hasSize(1);

        sim.run(ofDays(2));
        assertThat(events).containsExactly("closed at 2880");
    }

    @Test
    void anAlarmIsReplayedAtItsTime() throws IOException {
        on.start(this);
        on.sim.run(ofHours(1));
        RoomHandle handle = on.open(GAME);
        room.setAlarm("soon", room.instant().plus(ofMinutes(5)), new Bell("soon"));
        room.setAlarm("later", room.instant().plus(ofHours(5)), new Bell("later"));
        CompletableFuture<Recording> made = handle.record();
        on.sim.run(ofMinutes(10));
        handle.stopRecording();
        Recording recording = on.sim.await("the recording", made);

        assertThat(recording.replay(this)).isEqualTo(recording.stateHash());
        assertThat(events).containsExactly("soon at 65", "soon at 65");
    }
}
