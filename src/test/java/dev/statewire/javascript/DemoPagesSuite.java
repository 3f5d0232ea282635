package dev.statewire.javascript;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starts the packaged demo for the tests that drive its pages in Chromium, through nginx with TLS and a prefix. */
class DemoPagesSuite {
    @Test
    void twoPagesGoThroughEachDemo(@TempDir Path directory) throws Exception {
        try (ServerProcess demo = new ServerProcess(directory, Map.of(), "demo");
                Nginx proxy = new Nginx(directory, demo.port())) {
            demo.awaitOutput("until stopped");
            Node.run(
                    Map.of(
                            "DEMO_URL",
                            proxy.url(),
                            "NODE_EXTRA_CA_CERTS",
                            proxy.certificate().toString()),
                    "--test",
                    "--test-reporter=spec",
                    "src/test/js/live/demo-pages.test.js");
            assertThat(demo.output()).doesNotContain("ERROR");
        }
    }
}
