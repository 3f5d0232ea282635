package dev.statewire.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.equalTo;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.statewire.ServerProcess;
import io.restassured.RestAssured;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class OperatorsIT {
    private static final String ADMIN = "an-admin-credential";
    private static final String MEMBER = "a-members-shared-secret";

    @TempDir
    Path directory;

    private static RequestSpecification http(ServerProcess server, String token) throws IOException {
        return RestAssured.given()
                .baseUri("http://127.0.0.1")
                .port(server.port())
                .header("Authorization", "Bearer " + token)
                .contentType("application/json");
    }

    /** Each documented operation, as a method and a path. */
    private static List<Map.Entry<String, String>> operations(ServerProcess server) throws IOException {
        return new YAMLMapper()
                .readTree(server.get("/statewire/openapi.yaml").asString())
                .get("paths")
                .propertyStream()
                .map(path -> Map.entry(path.getValue().fieldNames().next(), path.getKey()))
                .toList();
    }

    @Test
    void withNoCredentialServeHasNoConsoleAndNoDemo() throws Exception {
        try (ServerProcess server = new ServerProcess(directory, Map.of(), "serve")) {
            for (String path : List.of(
                    "/console/",
                    "/console/uplot/uPlot.esm.js",
                    "/demo/",
                    "/api/console/overview",
                    "//api/x/../console/rooms")) {
                assertThat(server.get(path).statusCode()).as(path).isEqualTo(404);
            }
        }
    }

    @Test
    void onlyTheAdminCredentialOpensTheConsoleAndNeverItsDemoControls() throws Exception {
        try (ServerProcess server = new ServerProcess(
                directory, Map.of("STATEWIRE_CONSOLE_TOKEN", ADMIN, "STATEWIRE_AUTH_SECRET", MEMBER), "serve")) {
            for (Map.Entry<String, String> operation : operations(server)) {
                if (operation.getValue().startsWith("/api/console/")) {
                    http(server, MEMBER)
                            .request(operation.getKey(), operation.getValue())
                            .then()
                            .statusCode(401);
                }
            }
            http(server, ADMIN)
                    .get("/api/console/overview")
                    .then()
                    .body("demo", equalTo(false))
                    .body("controls", equalTo(List.of("kick", "close")));
            http(server, ADMIN)
                    .header("Origin", "https://elsewhere.example")
                    .get("/api/console/overview")
                    .then()
                    .statusCode(403);
            for (String control : List.of("publish", "impair", "cut", "reset")) {
                http(server, ADMIN)
                        .body("{}")
                        .post("/api/console/" + control)
                        .then()
                        .statusCode(404)
                        .body("reason", equalTo("the console has no such action"));
            }
            assertThat(server.get("/console/uplot/uPlot.esm.js").header("Content-Security-Policy"))
                    .contains("default-src 'self'");
            assertThat(server.get("/console/uplot/uPlot.esm.js").asString()).contains("uPlot");
        }
    }

    @Test
    void aMintedTokenAdmitsALoadThatShowsInTheMetricsAndEveryDocumentedRouteIsThere() throws Exception {
        String token;
        try (ServerProcess mint = new ServerProcess(directory, Map.of(), "token", "ann", "--rooms", "ping/*")) {
            assertThat(mint.exitCode()).isZero();
            token = mint.output()
                    .lines()
                    .filter(line -> line.startsWith("eyJ"))
                    .findFirst()
                    .orElseThrow();
        }
        Map<String, String> jwt = Map.of(
                "STATEWIRE_AUTH_MODE",
                "jwt",
                "MP_JWT_VERIFY_PUBLICKEY_LOCATION",
                directory.resolve("jwt.key.pub").toString(),
                "STATEWIRE_BACKEND_TOKEN",
                ADMIN);
        try (ServerProcess server = new ServerProcess(directory, jwt, "demo")) {
            String url = "http://127.0.0.1:" + server.port();
            try (ServerProcess load = new ServerProcess(
                    directory,
                    Map.of("STATEWIRE_TOKEN", token),
                    "load",
                    "--server",
                    url,
                    "--bots",
                    "1",
                    "--rate",
                    "50",
                    "--seconds",
                    "1")) {
                assertThat(load.exitCode()).as(load.output()).isZero();
                assertThat(load.output()).contains("50 of 50 answered", "p99");
            }
            assertThat(server.get("/q/metrics").asString())
                    .contains(
                            "statewire_joins_total{endpoint=\"ping\"} 1",
                            "statewire_leaves_total{endpoint=\"ping\",reason=\"left\"} 1",
                            "statewire_tick_seconds_count")
                    .containsPattern("statewire_bytes_total\\{direction=\"out\",endpoint=\"ping\"} [1-9]")
                    .doesNotContainPattern("(?<!endpoint=\"four\\.)lobby");
            http(server, ADMIN)
                    .body("{\"name\":\"four\"}")
                    .post("/statewire/backend/rooms/four")
                    .then()
                    .statusCode(201);
            List<Map.Entry<String, String>> operations = new ArrayList<>(operations(server));
            // Dev mode alone has it, and its own test presses it.
            assertThat(operations.remove(Map.entry("post", "/api/console/reset")))
                    .isTrue();
            assertThat(operations).hasSizeGreaterThan(10).allSatisfy(operation -> {
                boolean isBackends = operation.getValue().startsWith("/statewire/backend/");
                assertThat(http(server, isBackends ? ADMIN : token)
                                .body("{}")
                                .request(
                                        operation.getKey(), operation.getValue().replaceAll("\\{\\w+}", "four"))
                                .statusCode())
                        .isIn(isBackends ? List.of(200, 201, 422) : List.of(200, 204, 400));
            });
        }
    }
}
