package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a recording holds, when it ends, and which ones are refused. */
class RecordingTest extends SimulatedRoom {
    record Gold(int coins) {}

    record Bell(int n) {}

    static final class Tally {
        int count;
    }

    private final List<String> heard = new ArrayList<>();
    private RoomHandle handle;

    private void setUp(Room<Up, Down> made) {
        made.world().declare(Gold.class);
        made.onJoin(member -> heard.add("join " + member.name()));
        made.onPresence((member, connected) -> heard.add(member.id() + " connected: " + member.isConnected()));
        made.onLeave((member, why) -> heard.add("leave " + why + ", which leaves " + made.members()));
        made.on(Ordered.class, (from, ordered) -> heard.add(ordered + " from " + from.id() + " at " + made.now()));
        made.on(Text.class, (from, text) -> {});
        made.onEvent(Bell.class, bell -> heard.add(bell + " at " + made.now()));
        made.onEvent(Tally.class, tally -> tally.count++);
        made.onEvent(String.class, reason -> {
            made.close(reason);
            made.world().spawn(new Gold(1));
        });
        made.onRelease(release -> heard.add(release.version()));
        made.onDrain(member -> heard.add("drained " + member.id()));
        made.onUndelivered((member, lost) -> heard.add(lost.status() + " to " + member.id() + ": " + lost.problem()));
    }

    @BeforeEach
    void open() {
        limits = new Limits() {
            @Override
            public long sessionBufferBytes() {
                return 10_000;
            }
        };
        serve(this::setUp);
        handle = sim.await("the room", server.open(GAME, "r")).orElseThrow();
    }

    private Recording record(Runnable scene) {
        CompletableFuture<Recording> recording = handle.record();
        sim.run(Duration.ZERO);
        scene.run();
        handle.stopRecording();
        return sim.await("the recording", recording);
    }

    private String replay(Recording recording) throws IOException {
        heard.clear();
        return recording.replay(RoomType.of(GAME, this::setUp));
    }

    private String hash() {
        return record(() -> {}).stateHash();
    }

    @Test
    void aReplayHearsEveryKindOfInputAsTheRoomDid() throws IOException {
        Recording recording = record(() -> {
            join("ann").send(new Ordered(1));
            join("bob");
            handle.post(new Bell(1));
            server.publish(new SignedRelease("v1", "{}".getBytes(UTF_8), new byte[] {1}));
            settle();
            network.cut();
            settle();
            IntStream.range(0, 3).forEach(i -> member("ann").send(Game.ofSize(4_000)));
            settle();
            network.outage(ofSeconds(5));
            member("ann").send(new Ordered(2));
            settle();
            member("ann").kick("out");
            settle();
        });
        List<String> live = List.copyOf(heard);

        assertThat(replay(Recording.read(recording.toBytes()))).isEqualTo(recording.stateHash());
        assertThat(heard).isEqualTo(live);
        assertThat(String.join("\n", live))
                .contains(
                        "Ordered",
                        "Bell",
                        "v1",
                        "connected: false",
                        "connected: true",
                        "NOT_SENT",
                        "drained",
                        "UNKNOWN",
                        "[bob]");
    }

    @Test
    void aTimerThatRangIsGoneInTheReplayToo() throws IOException {
        room.setTimer("bell", ofMillis(500), new Bell(1));
        Recording recording = record(this::settle);

        assertThat(replay(recording)).isEqualTo(recording.stateHash());
        assertThat(heard).containsExactly("Bell[n=1] at PT0.5S");
    }

    @Test
    void aTimersDataIsStillPartOfTheStateInTheReplay() throws IOException {
        room.setTimer("count", ofMillis(500), room.state(Tally.class, Tally::new));
        Recording recording = record(this::settle);

        assertThat(room.state(Tally.class, Tally::new).count).isOne();
        assertThat(replay(recording)).isEqualTo(recording.stateHash());
    }

    @Test
    void aHandlerThatClosesTheRoomIsRecordedToItsEnd() throws IOException {
        CompletableFuture<Recording> recording = handle.record();
        handle.post("over");
        Recording ended = sim.await("the recording", recording);

        assertThat(replay(ended)).isEqualTo(ended.stateHash());
    }

    @Test
    void theHashTellsTimersAndAudiencesApart() {
        List<String> hashes = new ArrayList<>();
        Entity gold = room.world().spawn(new Gold(1));
        List<Runnable> changes = List.of(
                () -> {},
                () -> room.world().show(gold, Audience.only("ann")),
                () -> room.setTimer("a", ofSeconds(5), new Bell(1)),
                () -> room.setTimer("a", ofSeconds(5), new Bell(2)),
                () -> room.setTimer("a", ofSeconds(6), new Bell(2)));
        for (Runnable change : changes) {
            change.run();
            hashes.add(hash());
        }
        assertThat(hashes).doesNotHaveDuplicates().endsWith(hash());
    }

    @Test
    void aCloseEndsTheRecordingAndAllowsNoOther() {
        List<CompletableFuture<Recording>> both = List.of(handle.record(), handle.record());
        handle.close("over");

        assertThat(sim.await("the recording", both.get(0))).isSameAs(sim.await("the other", both.get(1)));
        assertThatIllegalStateException().isThrownBy(() -> sim.await("the refusal", handle.record()));
    }

    @Test
    void aRecordingEndsByItselfAtSixtyFourMebibytes() {
        room.onEvent(byte[].class, bytes -> {});
        CompletableFuture<Recording> recording = handle.record();
        byte[] mebibyte = new byte[1 << 20];
        IntStream.range(0, 63).forEach(n -> handle.post(mebibyte));
        settle();
        assertThat(recording).isNotDone();

        handle.post(mebibyte);
        settle();
        assertThat(recording).isCompleted();
    }

    @Test
    void aStopWithNoRecordingDoesNotEndTheNext() throws IOException {
        handle.stopRecording();
        replay(record(() -> List.of(new Bell(1), new Bell(2)).forEach(handle::post)));
        assertThat(heard).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{",
                "null",
                "{\"format\":0,\"start\":{},\"inputs\":[]}",
                "{\"format\":3,\"start\":{},\"inputs\":[]}",
                "{\"format\":2,\"inputs\":[]}",
                "{\"format\":2,\"start\":[],\"inputs\":[]}",
                "{\"format\":2,\"start\":{}}"
            })
    void whatIsNoRecordingIsRefused(String text) {
        assertThatIOException().isThrownBy(() -> Recording.read(text.getBytes(UTF_8)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "kind":"message" | "kind":"dance" | an input of kind "dance"
            "member":1       | "member":9     | member 9, who never joined
            "data":"Ordered" | "data":"Other" | has no message "Other"
            "data":"Ordered" | "data":null    | a message with no data
            """)
    void aRecordingThatDoesNotFitSaysWhy(String sound, String changed, String problem) {
        Client<Up, Down> ann = join("ann");
        byte[] stored = record(() -> {
                    ann.send(new Ordered(1));
                    settle();
                })
                .toBytes();
        byte[] unfit = new String(stored, UTF_8).replace(sound, changed).getBytes(UTF_8);

        assertThatIOException().isThrownBy(() -> replay(Recording.read(unfit))).withMessageContaining(problem);
    }
}
