package dev.statewire.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.session.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the protocol's pages to the conformance suite, and to the code. */
class ConformancePagesTest {
    private static List<MatchResult> find(String page, String pattern) throws IOException {
        return Pattern.compile(pattern)
                .matcher(Files.readString(Path.of("docs", page)))
                .results()
                .toList();
    }

    @Test
    void theWorkedFramesAreTheFirstOfTheSuite() throws IOException {
        List<JsonNode> onPage = find(
                        "replication-protocol.md",
                        "(?s)```\n#(\\d+) (state[ \\d]+)\n([ \\p{XDigit}]+)\n```\n.*?hash\\D+(\\d+).*?```json\n(.*?)```")
                .stream()
                .map(ConformancePagesTest::asState)
                .toList();
        assertThat(onPage)
                .containsExactlyElementsOf(Script.read("states").get(0).get("states"));
    }

    private static JsonNode asState(MatchResult worked) {
        String hex = worked.group(3).replace(" ", "");
        assertThat(hex).hasSize(2 * Integer.parseInt(worked.group(1)));
        return Json.parse("""
                {"frame":"%s","hex":"%s","hash":%s,"world":%s}""".formatted(worked.group(2), hex, worked.group(4), worked.group(5)), JsonNode.class);
    }

    @Test
    void eachCodeThatAServerSendsIsListedWithItsNext() throws IOException {
        Stream<String> listed = find("protocol.md", "(?m)^\\| `([\\w`, ]+)` \\| `(resume|rejoin|stop)` \\|").stream()
                .flatMap(row -> Stream.of(row.group(1).split("`, `", -1)).map(code -> code + " " + row.group(2)));
        assertThat(listed)
                .containsExactlyInAnyOrderElementsOf(Stream.of(Reason.Code.values())
                        .filter(code -> code != Reason.Code.LINK_LOST && code != Reason.Code.OTHER)
                        .map(code -> (code + " " + code.next()).toLowerCase(Locale.ROOT))
                        .toList());
    }

    @Test
    void theReadmesScriptIsOneOfTheSuite() throws IOException {
        String script =
                find("conformance/README.md", "(?s)```json\n(.*?)```").get(0).group(1);
        assertThat(Script.read("messages")).contains(Json.<JsonNode>parse(script, JsonNode.class));
    }

    @Test
    void theReadmeListsEachFileOfTheSuite() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("docs/conformance"))) {
            assertThat(files.map(file -> file.getFileName().toString()).filter(name -> name.endsWith(".json")))
                    .containsExactlyInAnyOrderElementsOf(
                            find("conformance/README.md", "]\\(([\\w-]+\\.json)\\)").stream()
                                    .map(link -> link.group(1))
                                    .toList());
        }
    }
}
