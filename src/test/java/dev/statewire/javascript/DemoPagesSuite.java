package dev.statewire.javascript;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import dev.statewire.internal.Json;
import java.net.InetAddress;
import java.net.ServerSocket;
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

    @Test
    void guestsGoFromTheLobbyToAMatch(@TempDir Path directory) throws Exception {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Node.run(
                Map.of(
                        "DEMO_COMMAND", Json.text(ServerProcess.command("demo")),
                        "DEMO_DIRECTORY", directory.toString(),
                        "QUARKUS_HTTP_PORT", String.valueOf(port),
                        "QUARKUS_MANAGEMENT_PORT", "0",
                        "STATEWIRE_UDP_PORT", "0",
                        "STATEWIRE_UDP_RAW_ECHO_PORT", "0",
                        "STATEWIRE_CHECKPOINTS_ENABLED", "true"),
                "--test",
                "--test-reporter=spec",
                "src/test/js/live/lobby.test.js");
    }
}
