package dev.statewire.compatibility;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Description;
import dev.statewire.LogLines;
import dev.statewire.compatibility.Trove.Aim;
import dev.statewire.compatibility.Trove.Board;
import dev.statewire.compatibility.Trove.Burn;
import dev.statewire.compatibility.Trove.Spot;
import dev.statewire.compatibility.Trove.Suit;
import dev.statewire.compatibility.Trove.Threat;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.internal.Sha256;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Recording;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.store.LocalStore;
import dev.statewire.store.SqliteStorage;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Entity;
import dev.statewire.world.Parent;
import dev.statewire.world.World;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checkpoints and recordings of {@link Trove}, as each format stored them. Add to these files; a change to one is a break. */
class StoredRoomsTest {
    @TempDir
    Path directory;

    private final Simulation sim = new Simulation(1);
    private final LogLines log = new LogLines();
    private final List<Object> rung = new ArrayList<>();
    private final List<Object> handled = new ArrayList<>();
    private Room<NoMessages, NoMessages> room;

    private final RoomType<NoMessages, NoMessages> type = RoomType.of(Trove.ENDPOINT, made -> {
        room = made;
        Board board = made.state(Board.class, Board::new);
        made.onEffect(Spot.class, (spot, key) -> {
            handled.add(spot);
            return null;
        });
        made.onEvent(Trove.Effect.class, effect -> {
            rung.add(effect);
            board.effects.add(effect);
        });
    });

    @AfterEach
    void closeLog() {
        log.close();
    }

    /** Opens it, and then once more from what today's code has made of it. */
    private void open(String sample) throws IOException {
        String hash = Sha256.hex("/ws/trove/r".getBytes(StandardCharsets.UTF_8)).substring(0, 32);
        Files.write(directory.resolve("trove-" + hash + ".room"), Sample.stored(sample));
        serveTwice();
        assertThat(log.lines.remove(0)).contains("Took 1 rooms over");
    }

    private void serveTwice() {
        RoomServer server = RoomServer.builder(Authenticator.none())
                .room(type)
                .loops(sim::loop)
                .workers(sim.loop())
                .clock(sim::instant)
                .store(new LocalStore(
                        new SqliteStorage(directory, Duration.ofDays(1)), sim.loop(), sim.loop(), sim::instant))
                .build();
        server.start();
        sim.run(ofSeconds(1));
        sim.await("the stop", server.stop());
        server.start();
        sim.run(ofSeconds(1));
    }

    private void assertTheBoardIsThere() {
        Board board = room.state(Board.class, Board::new);
        World world = room.world();
        assertThat(board.coins).isEqualTo(7);
        assertThat(board.scores)
                .isEqualTo(world.get(new Entity(1), Threat.class).by())
                .isEqualTo(Map.of(new Entity(1), 5));
        assertThat(board.marks).isEqualTo(Map.of(new Spot(1, -2), Suit.HEARTS));
        assertThat(new String(world.snapshots().take("now").toBytes(), StandardCharsets.UTF_8))
                .contains("\"audiences\":{\"Threat\":{\"allBut\":false,\"members\":[\"ann\"]}}");
        sim.run(ofSeconds(9));
        assertThat(rung).containsExactly(new Burn(4));
    }

    @Test
    void format1GivesAllThatItsJsonHolds() throws IOException {
        open("trove-1.room");

        assertThat(room.world().snapshots().list()).hasSize(33);
        assertTheBoardIsThere();
        assertThat(room.world().get(new Entity(2), Aim.class).angle()).isNaN();
        assertThat(room.world().with(Parent.class)).isEmpty();
        assertThat(log.lines)
                .satisfiesExactly(
                        line -> assertThat(line).contains("Trove$Board was stored in format 1", "Trove$Effect"),
                        line -> assertThat(line).contains("Aim is kept from clients"),
                        line -> assertThat(line).contains("Trove$Board was stored with a field (format 1)", "kept"));
    }

    @Test
    void format2OpensWhole() throws IOException {
        open("trove-2.room");

        assertTheBoardIsThere();
        assertThat(room.world().snapshots().list()).hasSize(34);
        assertThat(room.state(Board.class, Board::new).effects).containsExactly(new Burn(3), new Burn(4));
        assertThat(Description.of(Trove.kindsIn(room))).isEqualTo(Description.of(Trove.kinds()));
        assertThat((Object) Trove.jsonIn(room)).hasToString("{\"a\":[1,\"b\"]}");
        room.world().despawn(new Entity(1));
        room.world().snapshots().apply(Trove.startIn(room));
        assertThat(room.world().get(new Entity(1), Aim.class)).isEqualTo(new Aim(1));
        assertThat(log.lines).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rooms-1.db", "rooms-2.db", "rooms-3.db"})
    void format3OpensWholeFromItsCommitsInADatabaseOfEachFormat(String sample) throws IOException {
        Files.write(directory.resolve("rooms.db"), Sample.stored(sample));
        serveTwice();

        assertThat(room.state(Board.class, Board::new).scores)
                .isSameAs(room.world().get(new Entity(1), Threat.class).by());
        assertTheBoardIsThere();
        assertThat(Description.of(Trove.kindsIn(room))).isEqualTo(Description.of(Trove.kinds()));
        assertThat(room.members())
                .singleElement()
                .returns(true, member -> room.world().exists(member.entity()));
        assertThat(handled).containsExactly(new Spot(7, 7));
        sim.run(Duration.ofHours(1));
        assertThat(rung).endsWith(new Burn(6));
        assertThat(log.lines).isEmpty();
    }

    @Test
    void aRecordingOfFormat2ReplaysToItsHash() throws IOException {
        Recording recording = Recording.read(Sample.stored("recording-2.json"));

        assertThat(recording.replay(type)).isEqualTo(recording.stateHash());
        assertThat(rung).containsExactly(new Burn(5));
    }
}
