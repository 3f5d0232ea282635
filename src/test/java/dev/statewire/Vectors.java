package dev.statewire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.statewire.internal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.function.ThrowingConsumer;

/** Known answers from other implementations: a file in the directory {@code -Dvectors}, or else a test's own few. */
public final class Vectors {
    private Vectors() {}

    public static JsonNode load(String file, String own) {
        String directory = System.getProperty("vectors");
        try {
            return new ObjectMapper()
                    .readTree(
                            directory == null
                                    ? own.replace('\'', '"')
                                    : Text.decode(Files.readAllBytes(Path.of(directory, file))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One test for each entry of a section, which must have some. */
    public static Stream<DynamicTest> each(JsonNode vectors, String section, ThrowingConsumer<JsonNode> check) {
        assertThat(vectors.path(section)).as(section).isNotEmpty();
        return DynamicTest.stream(
                items(vectors.get(section)), entry -> entry.path("name").asText(section), check);
    }

    public static Stream<JsonNode> items(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false);
    }

    public static byte[] bytes(JsonNode hex) {
        return HexFormat.of().parseHex(hex.asText());
    }

    public static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }

    public static long unsigned(JsonNode decimal) {
        return Long.parseUnsignedLong(decimal.asText());
    }
}
