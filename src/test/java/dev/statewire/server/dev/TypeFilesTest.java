package dev.statewire.server.dev;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.TypeScript;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TypeFilesTest {
    private static final Endpoint<?, ?> OTHER = Endpoint.of("other", NoMessages.class, NoMessages.class);

    @TempDir
    Path project;

    private TypeFiles files;
    private Path game;

    @BeforeEach
    void write() throws IOException {
        files = new TypeFiles(project.resolve("web/my types"));
        game = files.directory().resolve("game.d.ts");
        assertThat(files.write(List.of(GAME, OTHER))).hasSize(2);
    }

    @Test
    void onlyAFileWhoseEndpointHasChangedIsWrittenAgain() throws IOException {
        assertThat(files.write(List.of(GAME.withVersion(2), OTHER))).containsExactly(game);
        assertThat(game).hasContent(TypeScript.of(GAME.withVersion(2)));
    }

    @Test
    void aFileThatWasSavedAgainOnWindowsIsStillOursAndUnchanged() throws IOException {
        Files.writeString(game, TypeScript.of(GAME).replace("\n", "\r\n"), UTF_16);

        assertThat(files.write(List.of(GAME))).isEmpty();
        assertThat(files.write(List.of(GAME.withVersion(2)))).containsExactly(game);
    }

    @Test
    void aHandWrittenFileIsNeitherReplacedNorDeleted() throws IOException {
        Files.writeString(game, "export type Mine = 1;");

        assertThatIOException().isThrownBy(() -> files.write(List.of(GAME))).withMessageContaining("game.d.ts");
        files.keepOnly(List.of());

        assertThat(files.directory().toFile().list()).containsExactly("game.d.ts");
        assertThat(game).hasContent("export type Mine = 1;");
    }

    @Test
    void aFileInThePlaceOfTheDirectoryIsNamed() {
        assertThatIOException()
                .isThrownBy(() -> new TypeFiles(game).write(List.of(GAME)))
                .withMessageContaining("game.d.ts is a file");
    }

    @Test
    void theFileOfAnEndpointThatIsGoneGoesToo() throws IOException {
        files.keepOnly(List.of(OTHER));

        assertThat(files.directory().toFile().list()).containsExactly("other.d.ts");
    }
}
