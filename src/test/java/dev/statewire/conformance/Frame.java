package dev.statewire.conformance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.Vectors;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A frame, read and written with none of the code that is under test.
 *
 * @param line without its count
 * @param hex its counted body; null if it has none
 */
record Frame(String line, @Nullable String hex) {
    private static final Pattern LINE = Pattern.compile("(?:#(\\d+) )?([^\n]+)\n?");

    static List<Frame> split(byte[] message, int length, boolean text) {
        List<Frame> frames = new ArrayList<>();
        Matcher line = LINE.matcher(new String(message, 0, length, ISO_8859_1));
        for (int at = 0; line.find(at); ) {
            boolean counted = line.group(1) != null;
            assertThat(counted && text).as("a counted frame in a text message").isFalse();
            at = line.end() + (counted ? Integer.parseInt(line.group(1)) : 0);
            frames.add(new Frame(
                    new String(line.group(2).getBytes(ISO_8859_1), UTF_8),
                    counted ? HexFormat.of().formatHex(message, line.end(), at) : null));
        }
        return frames;
    }

    /** Those of a {@code client} or {@code server} step; empty for any other. */
    static String wordsOf(JsonNode step) {
        return step.path("client").asText(step.path("server").asText());
    }

    /** Null unless the step's frame is counted. */
    static @Nullable String hexOf(JsonNode step) {
        return step.has("text")
                ? Vectors.hex(step.get("text").asText().getBytes(UTF_8))
                : step.path("hex").textValue();
    }

    /** The bytes of a {@code message} step. */
    static byte[] join(JsonNode pieces) {
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        pieces.forEach(piece -> message.writeBytes(
                piece.has("hex")
                        ? Vectors.bytes(piece.get("hex"))
                        : piece.asText().getBytes(UTF_8)));
        return message.toByteArray();
    }

    boolean isText() {
        return hex == null;
    }

    byte[] toBytes() {
        if (isText()) {
            return line.getBytes(UTF_8);
        }
        String head = "#" + hex.length() / 2 + " " + line + "\n";
        return HexFormat.of().parseHex(Vectors.hex(head.getBytes(UTF_8)) + hex);
    }
}
