package dev.statewire.build;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the README and the docs to the code. */
class ManualTest {
    private static final Path TUTORIAL = Path.of("docs/tutorial.md");
    private static final Path GAME = Path.of("src/it/coins");
    private static final Pattern DECLARATION = Pattern.compile("(record|sealed|static|class|public|@)\\b.*");

    @TempDir
    Path scratch;

    static Stream<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.walk(Path.of("docs"))) {
            return Stream.concat(
                    Stream.of(Path.of("README.md")),
                    docs.filter(file -> file.toString().endsWith(".md")).toList().stream());
        }
    }

    private static List<String> samples(Path page, String language) throws IOException {
        return Pattern.compile("(?s)```(?:" + language + ")\n(.*?)```")
                .matcher(Files.readString(page))
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    /** A sample's declarations go into one class for its page, and its statements into a method of their own. */
    private static String asClass(Path page) throws IOException {
        StringBuilder members = new StringBuilder();
        int number = 0;
        for (String sample : samples(page, "java")) {
            StringBuilder statements = new StringBuilder();
            StringBuilder to = statements;
            for (String line : sample.lines().toList()) {
                if (line.matches("[\\w@].*")) {
                    to = DECLARATION.matcher(line).matches() ? members : statements;
                }
                to.append(line).append('\n');
            }
            members.append("void sample" + ++number + "() throws Exception {\n" + statements + "}\n");
        }
        Path context = Path.of("src/test/resources/manual", page.getFileName() + ".txt");
        return Files.readString(context.resolveSibling("imports.txt")) + "class Page {\n" + members
                + (Files.exists(context) ? Files.readString(context) : "") + "}";
    }

    @Test
    void theTutorialHasEveryFileOfItsGameAsThatIsBuilt() throws IOException {
        Map<String, String> built = new TreeMap<>();
        try (Stream<Path> files = Files.walk(GAME)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                built.put(GAME.relativize(file).toString().replace('\\', '/'), Files.readString(file));
            }
        }
        Map<String, String> shown = Pattern.compile("(?ms)^`([^`\n]+)`:\n\n```\\w+\n(.*?)^```$")
                .matcher(Files.readString(TUTORIAL))
                .results()
                .collect(Collectors.toMap(found -> found.group(1), found -> found.group(2)));

        assertThat(shown).containsExactlyInAnyOrderEntriesOf(built);
        assertThat(samples(TUTORIAL, "java|tsx?")).isNotEmpty().isSubsetOf(built.values());
    }

    static Stream<Path> referencePages() throws IOException {
        return pages().filter(page -> !page.equals(TUTORIAL));
    }

    @ParameterizedTest
    @MethodSource("referencePages")
    void itsJavaCompiles(Path page) throws IOException {
        Path source = Files.writeString(scratch.resolve("Page.java"), asClass(page));
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> problems = new DiagnosticCollector<>();
        try (var files = javac.getStandardFileManager(null, null, UTF_8)) {
            boolean compiled = javac.getTask(
                            null,
                            files,
                            problems,
                            List.of("-proc:none", "-d", scratch.toString()),
                            null,
                            files.getJavaFileObjects(source))
                    .call();
            assertThat(compiled).as("%s", problems.getDiagnostics()).isTrue();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void itsLinksLeadSomewhere(Path page) throws IOException {
        for (var link : Pattern.compile("]\\(([^):#]*)#?([^):]*)\\)")
                .matcher(Files.readString(page))
                .results()
                .toList()) {
            Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
            assertThat(target).exists();
            if (!link.group(2).isEmpty()) {
                assertThat(Files.readAllLines(target).stream()
                                .filter(line -> line.startsWith("#"))
                                .map(line -> line.replaceAll("[^\\w -]", "")
                                        .strip()
                                        .replace(' ', '-')
                                        .toLowerCase(Locale.ROOT)))
                        .as(link.group())
                        .contains(link.group(2));
            }
        }
    }
}
