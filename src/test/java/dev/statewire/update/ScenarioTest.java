package dev.statewire.update;

import static dev.statewire.update.RemoteMock.Answer.BAD_SIGNATURE;
import static dev.statewire.update.RemoteMock.Answer.NOT_FOUND;
import static dev.statewire.update.RemoteMock.Answer.VALID;
import static io.restassured.RestAssured.get;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.equalTo;

import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.http.ContentType;
import io.vertx.core.Vertx;
import jakarta.inject.Inject;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

@QuarkusTest
class ScenarioTest {
    private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

    @Inject
    Scenario scenario;

    @Inject
    AppState state;

    @Inject
    Vertx vertx;

    @TestHTTPResource("/")
    URI server;

    @AfterEach
    void reset() {
        state.mapInfo(info -> Info.INITIAL);
    }

    private int run(RemoteMock mock) {
        try (mock) {
            return scenario.run(mock, server, new PrintStream(printed, true, UTF_8));
        }
    }

    @Test
    void theRootServesExactlyTheTwoFields() {
        get("/").then()
                .statusCode(200)
                .contentType(ContentType.JSON)
                .body(equalTo("{\"current_version\":\"0.0.1\",\"count_invalid_packages\":0}"));
    }

    @Test
    void runPassesAgainstTheMock() {
        assertThat(run(RemoteMock.startRemoteMock(vertx))).isZero();
        get("/").then().body("current_version", equalTo("0.0.2")).body("count_invalid_packages", equalTo(2));
        get("/api/feed")
                .then()
                .body("last_poll.reason", equalTo("wrong_signature"))
                .body("accepted.version", equalTo("0.0.2"));
    }

    @Test
    void runFailsWhenTheReleaseIsBadlySigned() {
        assertThat(run(RemoteMock.start(vertx, List.of(NOT_FOUND, BAD_SIGNATURE))))
                .isOne();
        assertThat(printed.toString(UTF_8)).contains("expected (0.0.2, 0), actual (0.0.1, 1)");
    }

    @Test
    void runFailsWhenTheLastBadSignatureIsMissing() {
        assertThat(run(RemoteMock.start(vertx, List.of(NOT_FOUND, VALID, BAD_SIGNATURE, VALID))))
                .isOne();
        assertThat(printed.toString(UTF_8)).contains("expected (0.0.2, 2), actual (0.0.2, 1)");
    }
}
