package dev.statewire.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;

/** A process that answers each line of JSON with one. Closing it is kill -9. */
final class Child implements AutoCloseable {
    static final ObjectMapper JSON = new ObjectMapper();

    private final Path log = Files.createTempFile("upgrade", ".log");
    private final Process process;

    Child(List<String> command) throws IOException {
        process = new ProcessBuilder(command).redirectError(log.toFile()).start();
    }

    JsonNode ask(String name, Map<String, ?> fields) {
        ObjectNode command = JSON.<ObjectNode>valueToTree(fields).put("do", name);
        FutureTask<String> reply = new FutureTask<>(process.inputReader(UTF_8)::readLine);
        try {
            process.outputWriter(UTF_8).append(command + "\n").flush();
            // On a thread of its own, since a read from a pipe has no timeout.
            new Thread(reply).start();
            String line = reply.get(60, SECONDS);
            if (line == null) {
                throw new IOException("the process has ended");
            }
            return JSON.readTree(line);
        } catch (IOException | InterruptedException | ExecutionException | TimeoutException e) {
            throw new AssertionError("No reply to " + name + ". The process logged:\n" + output(), e);
        }
    }

    String output() {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void terminate() throws InterruptedException {
        // Process.destroy would also end its input.
        process.toHandle().destroy();
        assertThat(process.waitFor(60, SECONDS)).as("the process ended").isTrue();
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        Files.deleteIfExists(log);
    }
}
