package dev.statewire;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsIT {
    @TempDir
    Path directory;

    @Test
    void withNoArgumentItChecksItselfBesideARunningServerAndStoresNothing() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                ServerProcess run = new ServerProcess(
                        directory,
                        Map.of(
                                "QUARKUS_HTTP_PORT",
                                String.valueOf(taken.getLocalPort()),
                                "STATEWIRE_FEED_URL",
                                "https://127.0.0.1:" + taken.getLocalPort()))) {
            assertThat(run.exitCode()).as(run.output()).isZero();
            assertThat(run.output())
                    .containsSubsequence("(0.0.1, 0)", "(0.0.1, 0)", "(0.0.2, 0)", "(0.0.2, 1)", "(0.0.2, 2)");
            assertThat(directory).isEmptyDirectory();
        }
    }

    @Test
    void demoGoesOnServingUntilSigterm() throws Exception {
        try (ServerProcess demo = new ServerProcess(directory, Map.of(), "demo")) {
            demo.awaitOutput("until stopped");
            assertThat(demo.get("/").asString())
                    .isEqualTo("{\"current_version\":\"0.0.2\",\"count_invalid_packages\":2}");
            assertThat(demo.terminate()).isIn(0, 143);
            assertThat(demo.output()).contains("stopped in").doesNotContain("\tat ");
            assertThat(directory).isEmptyDirectory();
        }
    }

    @ParameterizedTest
    @CsvSource({"--help, 0, serve", "--version, 0, Statewire 0.", "srve, 2, srve", "--port=1, 2, --port"})
    void answersItsCommandLine(String argument, int exitCode, String text) throws Exception {
        try (ServerProcess process = new ServerProcess(directory, Map.of(), argument)) {
            assertThat(process.exitCode()).isEqualTo(exitCode);
            assertThat(process.output()).contains(text).doesNotContain("\tat ");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "STATEWIRE_FEED_URL, https://127.0.0.1:1/, statewire.feed.public-keys",
        "STATEWIRE_FEED_URL, ftp://127.0.0.1/, statewire.feed.url",
        "STATEWIRE_FEED_INTERVAL, soon, statewire.feed.interval",
        "STATEWIRE_FEED_INTERVAL, 99ms, statewire.feed.interval",
        "STATEWIRE_FEED_ALLOW_DOWNGRADE, ture, statewire.feed.allow-downgrade",
        "STATEWIRE_AUTH_MODE, jwt, mp.jwt.verify.publickey.location",
        "STATEWIRE_LIMITS_NESTING, 0, statewire.limits.nesting",
        "QUARKUS_HTTP_PORT, eighty, quarkus.http.port",
        "QUARKUS_TLS_FEED_TRUST_STORE_PEM_CERTS, missing.pem, quarkus.tls"
    })
    void aWrongSettingIsNamedInOneLine(String variable, String value, String setting) throws Exception {
        try (ServerProcess serve = new ServerProcess(directory, Map.of(variable, value), "serve")) {
            assertThat(serve.exitCode()).isNotZero();
            assertThat(serve.output().lines()).singleElement().asString().contains(setting);
        }
    }
}
