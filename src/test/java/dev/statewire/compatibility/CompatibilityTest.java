package dev.statewire.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.statewire.LogLines;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import dev.statewire.room.Recording;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.Snapshot;
import dev.statewire.world.World;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What released versions said and stored. Add to these files; a change to one is a break. */
class CompatibilityTest {
    @TempDir
    Path directory;

    private static List<String> recorded(String name) throws IOException {
        return new String(Sample.stored(name), UTF_8).lines().toList();
    }

    private static void assertSaid(List<String> said, List<String> recorded) throws IOException {
        assertThat(said).hasSameSizeAs(recorded);
        for (int i = 0; i < said.size(); i++) {
            String kind = recorded.get(i).replaceFirst("^(< (welcome|bye) )?.*", "$1");
            if (kind.isEmpty()) {
                assertThat(said.get(i)).isEqualTo(recorded.get(i));
            } else { // These may gain fields, and reasons are for people.
                Map<String, Object> before = fields(recorded.get(i), kind);
                before.remove("reason");
                assertThat(fields(said.get(i), kind)).containsAllEntriesOf(before);
            }
        }
    }

    private static Map<String, Object> fields(String line, String kind) throws IOException {
        assertThat(line).startsWith(kind);
        return Json.mapper().readerForMapOf(Object.class).readValue(line.substring(kind.length()));
    }

    @ParameterizedTest
    @CsvSource({"wire-1-session.txt, false", "wire-1-world.txt, true"})
    void theServerAnswersARecordedClientAsItDid(String name, boolean replicated) throws IOException {
        assertSaid(new Conversation(replicated, null).play(recorded(name)), recorded(name));
    }

    @Test
    void aCheckpointBringsBackItsSessionWorldStateAndTimer() throws IOException {
        String name = "sample-" + Sha256.hex("/ws/sample/r".getBytes(UTF_8)).substring(0, 32) + ".room";
        Files.write(directory.resolve(name), Sample.stored("checkpoint-1.room"));
        try (LogLines log = new LogLines()) {
            Conversation conversation = new Conversation(true, directory);
            List<String> said = conversation.play(recorded("wire-1-rewind.txt"));
            conversation.stop();
            assertSaid(said, recorded("wire-1-rewind.txt"));
            assertThat(log.lines)
                    .satisfiesExactly(
                            line -> assertThat(line).contains("Took 1 rooms over"),
                            line -> assertThat(line).contains("went back to its last commit"));
        }
    }

    @Test
    void aSnapshotOpensWhole() throws IOException {
        World world = new World(0, Sample.Piece.class);
        Snapshot snapshot = world.snapshots().read(Sample.stored("snapshot-1.json"));
        world.snapshots().apply(snapshot);

        Entity piece = world.with(Sample.Piece.class).get(0);
        assertThat(world.get(piece, Sample.Piece.class))
                .isEqualTo(new Sample.Piece(0.1f, 2.5, 1L << 60, true, "né", new Entity(1), List.of(1, 2)));
        assertThat(world.audience(piece)).isEqualTo(Audience.only("ann"));
        assertThat(world.children(new Entity(1))).containsExactly(piece);
        assertThat(List.of(
                        world.random().nextInt(1_000_000), world.secret("deck").nextInt(1_000_000)))
                .containsExactly(139_618, 802_144);
    }

    @Test
    void aFileThatWasSavedInACodePageIsRefusedAndNotMisread() throws IOException {
        String snapshot = new String(Sample.stored("snapshot-1.json"), StandardCharsets.UTF_8);
        byte[] bytes = snapshot.getBytes(StandardCharsets.ISO_8859_1);
        String why = "the file is not UTF-8 at byte " + snapshot.indexOf('é') + ". Save it as UTF-8";

        assertThatIOException()
                .isThrownBy(() -> new World(0, Sample.Piece.class).snapshots().read(bytes))
                .withMessage(why);
        assertThatIOException().isThrownBy(() -> Recording.read(bytes)).withMessage(why);
    }

    @Test
    void aRecordingReplaysToItsHash() throws IOException {
        Recording recording = Recording.read(Sample.stored("recording-1.json"));
        assertThat(recording.replay(Sample.type(true))).isEqualTo(recording.stateHash());
    }
}
