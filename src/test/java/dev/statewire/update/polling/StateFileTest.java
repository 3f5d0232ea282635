package dev.statewire.update.polling;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.statewire.update.Info;
import dev.statewire.update.Release;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateFileTest {
    private static final StateFile.State STATE =
            new StateFile.State(new Info("1.2", 3), new Release("café", "1.2", "e30=", "AAAA", "sha256:00"));

    /** As the first release wrote it. Every later release must read this text. */
    private static final String FORMAT_1 = """
            {
              "format" : 1,
              "sha256" : "1517eadbe72f260794f22ba0a5fcefaa13a011efdc91be0292ee676bbf48b862",
              "state" : {
                "info" : { "current_version" : "1.2", "count_invalid_packages" : 3 },
                "accepted" : {
                  "product" : "café", "version" : "1.2",
                  "body_base64" : "e30=", "signature_base64" : "AAAA", "key_fingerprint" : "sha256:00"
                }
              }
            }
            """;

    @TempDir
    Path directory;

    private Path file() {
        return directory.resolve(StateFile.NAME);
    }

    @Test
    void readsFormatOneHoweverItWasSavedSince() throws IOException {
        Files.writeString(file(), FORMAT_1);
        assertThat(StateFile.read(directory)).isEqualTo(STATE);
        Files.writeString(file(), FORMAT_1.replace("\n", "\r\n"), UTF_16);
        assertThat(StateFile.read(directory)).isEqualTo(STATE);
    }

    @Test
    void aWriteThatWasCutOffLeavesTheStateBeforeIt() throws IOException {
        Files.writeString(directory.resolve(StateFile.NAME + ".next"), "{\"form" + "x".repeat(5000));
        assertThat(StateFile.read(directory)).isEqualTo(StateFile.State.INITIAL);
        try (StateFile file = StateFile.lock(directory)) {
            file.write(STATE);
        }
        assertThat(StateFile.read(directory)).isEqualTo(STATE);
    }

    @Test
    void aDamagedFileIsRefusedAndLeftAsItIs() throws IOException {
        for (String damaged : List.of(
                "",
                "null",
                "{}",
                "\0\0\0\0\0\0",
                FORMAT_1.substring(0, 200),
                FORMAT_1 + "}",
                FORMAT_1.replace(": 3", ": 4"),
                FORMAT_1.replace(": 3", ": -3"),
                "{\"format\":1,\"state\":{\"info\":null,\"accepted\":null}}")) {
            Files.writeString(file(), damaged);
            assertThatIOException().isThrownBy(() -> StateFile.read(directory)).withMessageContaining("is damaged");
            assertThat(Files.readString(file())).isEqualTo(damaged);
        }
    }

    @Test
    void aLaterFormatIsNotCalledDamaged() throws IOException {
        Files.writeString(file(), "{\"format\":2}");
        assertThatIOException().isThrownBy(() -> StateFile.read(directory)).withMessageContaining("newer Statewire");
    }

    @Test
    void oneServerWritesToADirectory() throws IOException {
        try (StateFile first = StateFile.lock(directory)) {
            assertThatIOException().isThrownBy(() -> StateFile.lock(directory)).withMessageContaining("in use");
        }
        StateFile.lock(directory).close();
    }
}
