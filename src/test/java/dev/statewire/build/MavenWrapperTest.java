package dev.statewire.build;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs a copy of {@code mvnw}, pinned to a fake Maven on a loopback server, with a PATH of chosen tools. */
@DisabledOnOs(OS.WINDOWS)
class MavenWrapperTest {
    private static final String MAVEN = "apache-maven-3.0.0";
    private static final String ARCHIVE = MAVEN + "-bin.tar.gz";

    private final AtomicInteger downloads = new AtomicInteger();
    private final ExecutorService handlers = Executors.newCachedThreadPool();
    private final List<Process> processes = new ArrayList<>();

    /** The server answers only once this many requests have arrived. */
    private volatile CountDownLatch arrivals = new CountDownLatch(1);

    private Path root;
    private Path project;
    private Path tools;
    private Path home;
    private HttpServer server;

    @BeforeEach
    void pinAFakeMaven(@TempDir Path temp) throws Exception {
        root = Files.createDirectory(temp.toRealPath().resolve("with spaces"));
        project = Files.createDirectory(root.resolve("project"));
        tools = Files.createDirectory(root.resolve("tools"));
        home = Files.createDirectory(root.resolve("home"));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/maven-3/3.0.0/binaries/" + ARCHIVE, this::serveArchive);
        server.setExecutor(handlers);
        server.start();

        for (String tool : List.of("dirname", "sed", "mkdir", "mktemp", "rm", "mv", "cp", "tar", "gzip")) {
            offer(tool);
        }
        offer("curl", "wget");
        offer("sha256sum", "shasum");

        pack("printf '[%s]' \"$@\"; exit 7");
        byte[] digest = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(root.resolve(ARCHIVE)));
        Files.copy(Path.of("mvnw"), project.resolve("mvnw"));
        Files.writeString(
                Files.createDirectory(project.resolve(".mvn")).resolve("wrapper.properties"),
                "version=3.0.0\nsha256=" + HexFormat.of().formatHex(digest) + "\n");
    }

    @AfterEach
    void stop() {
        processes.forEach(Process::destroyForcibly);
        server.stop(0);
        handlers.shutdownNow();
    }

    @ParameterizedTest
    @CsvSource({"curl, sha256sum", "wget, shasum"})
    void withoutMvnItRunsMavenFromTheArchive(String downloader, String checker) throws Exception {
        withdraw("curl", "wget", "sha256sum", "shasum");
        offer(downloader);
        offer(checker);

        assertRanMaven(start().finish());
        assertThat(downloads).hasValue(1);
    }

    @Test
    void aSecondRunUsesTheCacheInSilence() throws Exception {
        start().finish();

        Result second = start().finish();

        assertRanMaven(second);
        assertThat(second.err()).isEmpty();
        assertThat(downloads).hasValue(1);
    }

    @Test
    void anArchiveWithAnotherChecksumIsNeitherRunNorKept() throws Exception {
        pack("echo another Maven");

        Result result = start().finish();

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).contains("refusing " + ARCHIVE, "SHA-256");
        assertThat(cachedFiles()).isEmpty();
    }

    @Test
    void aFailedDownloadNamesTheSettingToChange() throws Exception {
        server.removeContext("/maven-3/3.0.0/binaries/" + ARCHIVE);

        Result result = start().finish();

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains("could not fetch", "MVNW_ARCHIVE_URL");
        assertThat(cachedFiles()).isEmpty();
    }

    @Test
    void concurrentFirstRunsAllSucceedAndLeaveOneCopy() throws Exception {
        arrivals = new CountDownLatch(3);

        for (Run run : List.of(start(), start(), start())) {
            assertRanMaven(run.finish());
        }

        assertThat(downloads).hasValue(3);
        assertThat(cachedFiles()).hasSize(1);
    }

    @Test
    void anInstalledMvnFetchesByCoordinatesOutsideTheProject() throws Exception {
        script(tools.resolve("mvn"), "echo \"$PWD $*\" >\"$HOME/call\"; cp \"$HOME/../" + ARCHIVE + "\" .");

        assertRanMaven(start().finish());
        assertThat(home.resolve("call"))
                .content()
                .contains("-Dartifact=org.apache.maven:apache-maven:3.0.0:tar.gz:bin")
                .doesNotContain(project.toString());
        assertThat(downloads).hasValue(0);
    }

    @Test
    void aFailingMvnFallsBackToTheArchive() throws Exception {
        script(tools.resolve("mvn"), "echo mirror is down; exit 1");

        Result result = start().finish();

        assertRanMaven(result);
        assertThat(result.err()).contains("mirror is down");
    }

    private static void assertRanMaven(Result result) {
        assertThat(result.out()).as(result.err()).isEqualTo("[verify][-Dname=two words]");
        assertThat(result.status()).isEqualTo(7);
    }

    private Run start() throws IOException {
        Path out = Files.createTempFile(root, "out", null);
        Path err = Files.createTempFile(root, "err", null);
        ProcessBuilder builder = new ProcessBuilder(
                        "/bin/sh", project.resolve("mvnw").toString(), "verify", "-Dname=two words")
                .directory(project.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        var environment = builder.environment();
        environment.clear();
        environment.put("PATH", tools.toString());
        environment.put("HOME", home.toString());
        environment.put(
                "MVNW_ARCHIVE_URL", "http://127.0.0.1:" + server.getAddress().getPort() + "/");
        Process process = builder.start();
        processes.add(process);
        return new Run(process, out, err);
    }

    private void serveArchive(HttpExchange exchange) throws IOException {
        try (exchange) {
            downloads.incrementAndGet();
            arrivals.countDown();
            arrivals.await();
            byte[] body = Files.readAllBytes(root.resolve(ARCHIVE));
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Makes the archive that the server offers, holding a {@code bin/mvn} with these commands. */
    private void pack(String commands) throws Exception {
        script(Files.createDirectories(root.resolve(MAVEN + "/bin")).resolve("mvn"), commands);
        Process tar = new ProcessBuilder("tar", "-czf", ARCHIVE, MAVEN)
                .directory(root.toFile())
                .start();
        assertThat(tar.waitFor()).isZero();
    }

    private static void script(Path file, String commands) throws IOException {
        Files.writeString(file, "#!/bin/sh\n" + commands + "\n");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
    }

    /** Puts the first of these tools that is installed on the wrapper's PATH; with none, skips the test. */
    private void offer(String... alternatives) throws IOException {
        var found = Stream.of(alternatives)
                .flatMap(name -> Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                        .map(directory -> Path.of(directory, name).toAbsolutePath()))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(found.isPresent(), "needs " + String.join(" or ", alternatives));
        Path tool = found.orElseThrow();
        // A script and not a link, since some tools find their other parts by their own path.
        script(tools.resolve(tool.getFileName()), "exec '" + tool + "' \"$@\"");
    }

    private void withdraw(String... names) throws IOException {
        for (String name : names) {
            Files.deleteIfExists(tools.resolve(name));
        }
    }

    private List<Path> cachedFiles() throws IOException {
        try (Stream<Path> files = Files.walk(home.resolve(".m2"))) {
            return files.filter(Files::isRegularFile).toList();
        }
    }

    private record Run(Process process, Path out, Path err) {
        Result finish() throws Exception {
            assertThat(process.waitFor(60, SECONDS)).as("mvnw ended").isTrue();
            return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
        }
    }

    private record Result(int status, String out, String err) {}
}
