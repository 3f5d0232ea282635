package dev.statewire.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** A packaged copy of Statewire, by the folder of its POM. */
record Build(Path home) {
    static final Build TODAY = new Build(Path.of("").toAbsolutePath());

    /** The one that .ci/baseline names. It is built if need be. */
    static Build release() throws IOException, InterruptedException {
        Process script = new ProcessBuilder(".ci/release")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String home = new String(script.getInputStream().readAllBytes(), UTF_8).strip();
        assertThat(script.waitFor()).as("the exit code of .ci/release").isZero();
        return new Build(Path.of(home));
    }

    Path serverJar() {
        return home.resolve("target/quarkus-app/quarkus-run.jar");
    }

    Path javaScriptClient() {
        return home.resolve("src/main/js/src/statewire.js");
    }

    /** Compiles the sources against this build. */
    void compile(Path sources, Path classes) throws IOException {
        List<String> args = new ArrayList<>(
                List.of("-proc:none", "-encoding", "UTF-8", "-cp", classPath(), "-d", classes.toString()));
        try (Stream<Path> files = Files.walk(sources)) {
            files.map(Path::toString).filter(file -> file.endsWith(".java")).forEach(args::add);
        }
        var errors = new ByteArrayOutputStream();
        int result = ToolProvider.getSystemJavaCompiler().run(null, null, errors, args.toArray(String[]::new));
        assertThat(result).as(errors.toString(UTF_8)).isZero();
    }

    /** Starts a program with this build on its class path. */
    Child run(Path classes, String... mainAndArgs) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                ServerProcess.JAVA,
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                classes + File.pathSeparator + classPath()));
        command.addAll(List.of(mainAndArgs));
        return new Child(command);
    }

    /** The core jar, and the libraries in the versions that this build has. */
    private String classPath() throws IOException {
        Properties pom = new Properties();
        try (Reader file = Files.newBufferedReader(home.resolve("target/maven-archiver/pom.properties"))) {
            pom.load(file);
        }
        String core = "target/statewire-" + pom.getProperty("version") + "-core.jar";
        try (Stream<Path> files = Files.walk(home.resolve("target/quarkus-app/lib"))) {
            Stream<Path> libraries = files.filter(Files::isRegularFile)
                    // Those of Quarkus, which would take over the logging.
                    .filter(jar -> !jar.getFileName().toString().matches("(io.quarkus|org.jboss).*"));
            return Stream.concat(Stream.of(home.resolve(core)), libraries)
                    .map(Path::toString)
                    .collect(joining(File.pathSeparator));
        }
    }
}
