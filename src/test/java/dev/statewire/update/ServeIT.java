package dev.statewire.update;

import static dev.statewire.update.Publisher.RSA;
import static dev.statewire.update.ScriptedFeed.ok;
import static dev.statewire.update.ScriptedFeed.status;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.nullValue;

import dev.statewire.ServerProcess;
import dev.statewire.update.polling.StateFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeIT {
    private static final byte[] BODY = Publisher.body("1.10");

    @TempDir
    Path directory;

    private ScriptedFeed feed;

    @BeforeEach
    void start() throws Exception {
        feed = new ScriptedFeed();
        byte[] certificate = feed.tls.trustStore().getCertificate("mock").getEncoded();
        Files.writeString(directory.resolve("ca.pem"), Publisher.pem("CERTIFICATE", certificate));
        Files.writeString(directory.resolve("key.pem"), RSA.publicPem());
    }

    @AfterEach
    void stop() {
        feed.close();
    }

    private ServerProcess serve(String url) throws IOException {
        return new ServerProcess(
                directory,
                Map.of(
                        "STATEWIRE_FEED_URL", url,
                        "STATEWIRE_FEED_PUBLIC_KEYS", "key.pem",
                        "STATEWIRE_FEED_INTERVAL", "100ms",
                        "QUARKUS_TLS_FEED_TRUST_STORE_PEM_CERTS", "ca.pem"),
                "serve");
    }

    private ScriptedFeed publish(byte[] body) {
        return feed.then(ok(body, "Signature", RSA.sign(body)));
    }

    @Test
    void stateSurvivesAKillAndOtherBytesUnderItsVersionAreIgnored() throws Exception {
        try (ServerProcess first = serve(feed.url())) {
            publish(BODY).then(ok(BODY)).then(status(503)).awaitTaken();
            first.get("/api/feed")
                    .then()
                    .body("last_invalid.reason", equalTo("missing_signature"))
                    .body("last_failure.reason", equalTo("status"));
            assertThat(first.get("/q/metrics").asString())
                    .contains("statewire_feed_polls_total{outcome=\"invalid\",reason=\"missing_signature\"} 1");
        }
        try (ServerProcess second = serve(feed.url())) {
            publish("{\"version\":\"1.10\",\"product\":\"demo\"}".getBytes(UTF_8))
                    .awaitTaken();
            assertThat(second.get("/").as(Info.class)).isEqualTo(new Info("1.10", 1));
            second.get("/api/feed")
                    .then()
                    .body("last_ignored.reason", equalTo("different_bytes"))
                    .body("accepted.body_base64", equalTo(Base64.getEncoder().encodeToString(BODY)))
                    .body("accepted.signature_base64", equalTo(RSA.sign(BODY)));

            feed.then(unanswered -> {});
            assertThat(second.terminate()).isIn(0, 143);
            assertThat(second.output()).contains("stopped in").doesNotContain("\tat ", "ERROR");
        }
    }

    @Test
    void aFailedSaveIsReportedAndTriedAgain() throws Exception {
        Path obstacle = Files.createDirectories(directory.resolve("data/feed-state.json.next"));
        try (ServerProcess server = serve(feed.url())) {
            publish(BODY).awaitTaken();
            server.get("/api/feed").then().body("save_error", containsString("feed-state.json"));
            Files.delete(obstacle);
            feed.then(status(404)).awaitTaken();
            server.get("/api/feed").then().body("save_error", nullValue());
            assertThat(StateFile.read(directory.resolve("data")).info()).isEqualTo(new Info("1.10", 0));
        }
    }

    @Test
    void aCertificateForAnotherHostIsRefusedAndTheServiceStaysReady() throws Exception {
        try (ServerProcess server = serve(feed.url().replace("127.0.0.1", "localhost"))) {
            server.awaitOutput("TLS certificate");
            server.get("/q/health/ready").then().statusCode(200);
            server.get("/q/health/live").then().statusCode(200);
            assertThat(feed.requests).isEmpty();
        }
    }

    @Test
    void aDamagedFileStopsTheStart() throws Exception {
        Path file = Files.createDirectory(directory.resolve("data")).resolve(StateFile.NAME);
        Files.writeString(file, "{\"format\":1,");
        try (ServerProcess server = serve(feed.url())) {
            assertThat(server.exitCode()).isNotZero();
            assertThat(server.output().lines()).singleElement().asString().contains(StateFile.NAME, "damaged");
            assertThat(file).hasContent("{\"format\":1,");
        }
    }

    @Test
    void withNoUrlItServesAndSaysThatUpdatesAreOff() throws Exception {
        try (ServerProcess server = serve("")) {
            server.get("/api/feed").then().body("enabled", equalTo(false));
            assertThat(server.output()).contains("No feed of releases is followed");
        }
    }
}
