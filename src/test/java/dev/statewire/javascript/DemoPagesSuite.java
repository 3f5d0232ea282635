package dev.statewire.javascript;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starts the packaged demo for the tests that drive its pages in Chromium. */
class DemoPagesSuite {
    @Test
    void twoPagesGoThroughEachDemo(@TempDir Path directory) throws IOException, InterruptedException {
        try (ServerProcess demo = new ServerProcess(directory, Map.of(), "demo")) {
            demo.awaitOutput("until stopped");
            Node.run(
                    Map.of("DEMO_URL", "http://127.0.0.1:" + demo.port()),
                    "--test",
                    "--test-reporter=spec",
                    "src/test/js/live/demo-pages.test.js");
            assertThat(demo.output()).doesNotContain("ERROR");
        }
    }
}
