package com.example;

import static io.restassured.RestAssured.given;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.endsWith;
import static org.hamcrest.Matchers.equalTo;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.sun.net.httpserver.HttpServer;
import dev.statewire.client.Client;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.junit.QuarkusTestProfile;
import io.quarkus.test.junit.TestProfile;
import io.smallrye.jwt.build.Jwt;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jose4j.jwk.EcJwkGenerator;
import org.jose4j.keys.EllipticCurves;
import org.jose4j.lang.JoseException;
import org.junit.jupiter.api.Test;

/** The application below a root path, with its provider set for quarkus-oidc alone. */
@QuarkusTest
@TestProfile(SignedInTest.Settings.class)
class SignedInTest {
    private static final String OPERATOR = "the-operators-own-token";

    public static class Settings implements QuarkusTestProfile {
        @Override
        public Map<String, String> getConfigOverrides() {
            return Map.of(
                    "quarkus.http.root-path",
                    "/ws/games",
                    "quarkus.oidc.tenant-enabled",
                    "true",
                    "statewire.auth.mode",
                    "jwt",
                    "statewire.console.token",
                    OPERATOR);
        }

        @Override
        public List<TestResourceEntry> testResources() {
            return List.of(new TestResourceEntry(Provider.class));
        }
    }

    public static class Provider implements QuarkusTestResourceLifecycleManager {
        private HttpServer http;

        @Override
        public Map<String, String> start() {
            try {
                var key = EcJwkGenerator.generateJwk(EllipticCurves.P256);
                key.setKeyId("a");
                http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
                String url = "http://127.0.0.1:" + http.getAddress().getPort();
                serve("/keys", "{\"keys\":[" + key.toJson() + "]}");
                serve("/.well-known", "{\"issuer\":\"%s\",\"jwks_uri\":\"%<s/keys\"}".formatted(url));
                http.start();
                String token = Jwt.issuer(url).subject("ann").jws().keyId("a").sign(key.getPrivateKey());
                return Map.of("quarkus.oidc.auth-server-url", url, "test.token", token);
            } catch (IOException | JoseException e) {
                throw new IllegalStateException(e);
            }
        }

        private void serve(String path, String json) {
            http.createContext(path, exchange -> {
                try (exchange) {
                    exchange.sendResponseHeaders(200, 0);
                    exchange.getResponseBody().write(json.getBytes(UTF_8));
                }
            });
        }

        @Override
        public void stop() {
            http.stop(0);
        }
    }

    @ConfigProperty(name = "test.token", defaultValue = "none")
    String token;

    @TestHTTPResource
    URI url;

    @Test
    void oneTokenAdmitsToTheRoomsAndToTheApplicationsOwnRoutes() {
        try (var ann = Client.builder(TallyRoom.TALLY, url).token(token).build();
                var stranger =
                        Client.builder(TallyRoom.TALLY, url).token(token + "x").build()) {
            ann.connect().join();
            assertEquals("ann", ann.id().orElseThrow());
            assertThrows(CompletionException.class, stranger.connect()::join);
        }
        given().auth().oauth2(token).get("/account").then().body(equalTo("ann"));
        given().get("/account").then().statusCode(401);
    }

    @Test
    void theRoutesAndTheConsoleAreBelowTheRootPath() {
        given().redirects()
                .follow(false)
                .get("/console")
                .then()
                .statusCode(302)
                .header("Location", endsWith("console/"));
        given().get("/console/").then().body(containsString("console.js"));
        for (String file : List.of(
                "/console/uplot/uPlot.esm.js", "/statewire/statewire.js", "/statewire/dialer.js", "/api/feed")) {
            given().get(file).then().statusCode(200);
        }
        given().auth().oauth2(OPERATOR).get("/api/console/overview").then().statusCode(200);
        given().auth()
                .oauth2(token)
                .body("{\"endpoint\":\"tally\"}")
                .post("/api/connect")
                .then()
                .body(containsString("UDP is off"));
    }
}
