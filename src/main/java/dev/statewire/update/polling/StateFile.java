package dev.statewire.update.polling;

import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.internal.AtomicFile;
import dev.statewire.internal.Causes;
import dev.statewire.internal.DirectoryLock;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.update.Info;
import dev.statewire.update.Release;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The one file that holds the feed's state. An instance holds the right to write it, across processes. */
public final class StateFile implements Closeable {
    public static final String NAME = "feed-state.json";
    private static final int FORMAT = 1;

    /** The largest package in base64, saved as UTF-32, fits. */
    private static final int MAX_BYTES = 6 << 20;

    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .build();

    /** What is stored; {@code accepted} is null until a package has been accepted. */
    @JsonPropertyOrder({"info", "accepted"})
    public record State(Info info, @Nullable Release accepted) {
        static final State INITIAL = new State(Info.INITIAL, null);
    }

    private final Path directory;
    private final Closeable lock;

    private StateFile(Path directory, Closeable lock) {
        this.directory = directory;
        this.lock = lock;
    }

    /** Creates the directory if need be. Fails while another server follows a feed into it. */
    static StateFile lock(Path directory) throws IOException {
        return new StateFile(directory, DirectoryLock.take(directory, "feed-state.lock"));
    }

    /** What the directory holds, or the initial state. Changes nothing, and needs no lock. */
    public static State read(Path directory) throws IOException {
        Path file = directory.resolve(NAME);
        if (Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
            return State.INITIAL;
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES);
        } catch (IOException e) {
            throw new IOException("cannot read " + file + ": " + Causes.describe(e), e);
        }
        try {
            return parse(file, JSON.readTree(Text.decode(bytes)));
        } catch (JsonProcessingException e) {
            throw damaged(file, "it is cut short, or not the JSON that Statewire wrote");
        }
    }

    private static State parse(Path file, JsonNode root) throws IOException {
        JsonNode format = root.path("format");
        if (format.isInt() && format.intValue() > FORMAT) {
            throw new IOException(
                    file + " has format " + format + ", from a newer Statewire; this one reads " + FORMAT);
        }
        if (!format.isInt()
                || format.intValue() != FORMAT
                || !root.path("state").isObject()) {
            throw damaged(file, "it has no format or no state");
        }
        State state = JSON.treeToValue(root.get("state"), State.class);
        if (!checksum(state).equals(root.path("sha256").asText())) {
            throw damaged(file, "its checksum does not match");
        }
        return state;
    }

    void write(State state) throws IOException {
        ObjectNode root = JSON.createObjectNode().put("format", FORMAT).put("sha256", checksum(state));
        root.putPOJO("state", state);
        AtomicFile.replace(
                directory.resolve(NAME), JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(root));
    }

    // Over the values, so that an editor or a transfer may change the file's layout and encoding.
    private static String checksum(State state) throws JsonProcessingException {
        return Sha256.hex(JSON.writeValueAsBytes(state));
    }

    private static IOException damaged(Path file, String why) {
        return new IOException(file + " is damaged: " + why + ". It was left as it is; restore it from a backup, or"
                + " move it away to start from version " + Info.INITIAL.currentVersion());
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
