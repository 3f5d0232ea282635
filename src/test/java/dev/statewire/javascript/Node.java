package dev.statewire.javascript;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs Node from the top of the checkout. Only the suites of the {@code browser} profile need it. */
public final class Node {
    private static final int REPORTED_LINES = 40;

    private Node() {}

    /** Prints Node's output, and fails unless it ends well. */
    public static void run(Map<String, String> environment, String... args) throws IOException, InterruptedException {
        Path log = Files.createTempFile("node", ".log");
        ProcessBuilder builder = new ProcessBuilder(
                        Stream.concat(Stream.of("node"), Stream.of(args)).toList())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(environment);
        Process node = builder.start();
        try {
            assertThat(node.waitFor(180, SECONDS)).as("Node ended in time").isTrue();
            assertThat(node.exitValue())
                    .as("Node's exit code, after:%n%s", lastLines(log))
                    .isZero();
        } finally {
            node.descendants().forEach(ProcessHandle::destroyForcibly);
            node.destroyForcibly();
            System.out.print(Files.readString(log));
            Files.delete(log);
        }
    }

    /** Node ends with its failures, and Maven's summary repeats only the assertion's message. */
    private static String lastLines(Path log) throws IOException {
        List<String> lines = Files.readAllLines(log);
        return String.join("\n", lines.subList(Math.max(0, lines.size() - REPORTED_LINES), lines.size()));
    }
}
