package dev.statewire.room;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/** One build of an application, in a class loader of its own, so that another build can give its names to other classes. */
final class Application {
    private static final String IMPORTS = Stream.of(
                    "dev.statewire.data",
                    "dev.statewire.endpoint",
                    "dev.statewire.room",
                    "dev.statewire.world",
                    "java.math",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "java.util.function")
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining());

    private Application() {}

    /** Compiles the members of the class {@code app.Game}, and gives that. */
    static Class<?> compile(Path scratch, String members) {
        try {
            Path out = Files.createTempDirectory(scratch, "build");
            Path source = Files.writeString(
                    out.resolve("Game.java"), "package app;" + IMPORTS + "public class Game {" + members + "}");
            JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
            StringWriter errors = new StringWriter();
            try (var files = compiler.getStandardFileManager(null, null, null)) {
                String product = Path.of("target/classes").toAbsolutePath().toString();
                List<String> options = List.of("-proc:none", "-cp", product, "-d", out.toString());
                assertThat(compiler.getTask(errors, files, null, options, null, files.getJavaFileObjects(source))
                                .call())
                        .as(errors::toString)
                        .isTrue();
            }
            return new URLClassLoader(new URL[] {out.toUri().toURL()}, Application.class.getClassLoader())
                    .loadClass("app.Game");
        } catch (IOException | ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }
}
