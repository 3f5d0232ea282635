package dev.statewire;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.internal.Lazy;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The packaged application as a process on free loopback ports. Closing it is kill -9. */
public final class ServerProcess implements AutoCloseable {
    private static final Path JAR =
            Path.of("target/quarkus-app/quarkus-run.jar").toAbsolutePath();
    private static final Pattern PORTS = Pattern.compile("Listening on: \\S+:(\\d+)[. ].*listening on \\S+:(\\d+)\\.");

    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    /** A class-data archive, which makes each of the many starts quicker. */
    private static final Supplier<Path> CLASSES = new Lazy<>(() -> {
        Path archive = Path.of("target/test-classes.jsa").toAbsolutePath();
        try {
            new ProcessBuilder(JAVA, "-XX:+UseSerialGC", "-XX:ArchiveClassesAtExit=" + archive, "-jar", JAR.toString())
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start()
                    .onExit()
                    .join();
            return archive;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    });

    private final Process process;
    private final Path log;

    public ServerProcess(Path directory, Map<String, String> environment, String... args) throws IOException {
        this(JAR, directory, environment, args);
    }

    /** The application of any build, by the absolute path of its quarkus-run.jar. */
    public ServerProcess(Path jar, Path directory, Map<String, String> environment, String... args) throws IOException {
        log = Files.createTempFile("statewire", ".log");
        ProcessBuilder builder = new ProcessBuilder(command(jar, args))
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().keySet().removeIf(name -> name.matches("(JAVA_TOOL|JDK_JAVA)_OPTIONS"));
        builder.environment()
                .putAll(Map.of(
                        "QUARKUS_HTTP_HOST", "127.0.0.1",
                        "QUARKUS_HTTP_PORT", "0",
                        "QUARKUS_MANAGEMENT_HOST", "127.0.0.1",
                        "QUARKUS_MANAGEMENT_PORT", "0"));
        if (List.of(args).contains("demo")) {
            builder.environment().putAll(Map.of("STATEWIRE_UDP_PORT", "0", "STATEWIRE_UDP_RAW_ECHO_PORT", "0"));
        }
        builder.environment().putAll(environment);
        process = builder.start();
    }

    /** For a test that starts the application by other means. */
    public static List<String> command(String... args) {
        return command(JAR, args);
    }

    private static List<String> command(Path jar, String... args) {
        List<String> command = new ArrayList<>(List.of(JAVA, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
        if (jar.equals(JAR)) {
            command.addAll(List.of("-XX:SharedArchiveFile=" + CLASSES.get(), "-Xlog:cds=off", "-Xlog:cds+dynamic=off"));
        }
        command.addAll(List.of("-jar", jar.toString()));
        command.addAll(List.of(args));
        return command;
    }

    public String output() throws IOException {
        return Files.readString(log);
    }

    /** Writes this to its input, and ends the input. */
    public void type(String text) throws IOException {
        try (var input = process.outputWriter()) {
            input.write(text);
        }
    }

    public int exitCode() throws InterruptedException {
        assertThat(process.waitFor(60, SECONDS)).as("the process ended").isTrue();
        return process.exitValue();
    }

    public int terminate() throws InterruptedException {
        process.destroy();
        return exitCode();
    }

    public void awaitOutput(String text) {
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(output()).contains(text));
    }

    public int port() throws IOException {
        return port(1);
    }

    public Response get(String path) throws IOException {
        return RestAssured.get("http://127.0.0.1:" + port(path.startsWith("/q/") ? 2 : 1) + path);
    }

    private int port(int group) throws IOException {
        awaitOutput("Installed features");
        Matcher ports = PORTS.matcher(output());
        assertThat(ports.find()).as(output()).isTrue();
        return Integer.parseInt(ports.group(group));
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        Files.deleteIfExists(log);
    }
}
