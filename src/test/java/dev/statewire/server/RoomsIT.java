package dev.statewire.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import dev.statewire.client.Client;
import dev.statewire.client.ConnectFailed;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Causes;
import dev.statewire.server.jwt.Provider;
import dev.statewire.session.Reason;
import dev.statewire.transport.udp.UdpDialer;
import dev.statewire.transport.udp.netcode.PublicToken;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jose4j.jwt.NumericDate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The packaged application, as a client outside it sees it. */
@Timeout(120)
class RoomsIT {
    record Ping(long number) implements Request<Pong> {}

    record Pong(long number) {}

    private static final Endpoint<Ping, NoMessages> PING = Endpoint.of("ping", Ping.class, NoMessages.class);

    @TempDir
    Path directory;

    private static Client.Builder<Ping, NoMessages> client(ServerProcess server) throws IOException {
        return Client.builder(PING, URI.create("http://127.0.0.1:" + server.port()))
                .room("lobby");
    }

    /** The identity that the client was given, once it has had an answer; or why it was refused. */
    private static String attempt(Client.Builder<Ping, NoMessages> builder) {
        try (Client<Ping, NoMessages> client = builder.build()) {
            return client.connect()
                    .thenCompose(
                            joined -> client.request(new Ping(Long.MAX_VALUE)).answer())
                    .thenApply(pong ->
                            pong.number() == Long.MAX_VALUE ? client.id().orElseThrow() : pong.toString())
                    .exceptionally(failure -> Causes.find(failure, ConnectFailed.class)
                            .orElseThrow()
                            .getMessage())
                    .join();
        }
    }

    @Test
    void serveAdmitsNobodyUntilAuthenticationIsSetAndHasNoDemoRooms() throws Exception {
        try (ServerProcess server = new ServerProcess(directory, Map.of(), "serve")) {
            assertThat(attempt(client(server))).startsWith("unauthorized").contains("statewire.auth.mode");
        }
        String secret = "a-long-shared-secret";
        try (ServerProcess server =
                new ServerProcess(directory, Map.of("STATEWIRE_AUTH_SECRET", secret + "\n"), "serve")) {
            assertThat(attempt(client(server).token("guess"))).startsWith("unauthorized");
            assertThat(attempt(client(server).token(secret))).startsWith("no_endpoint");
            assertThat(server.output()).doesNotContain("UDP");
        }
    }

    @Test
    void aJwtGivesTheIdentityAndLimitsTheRooms() throws Exception {
        Provider provider = new Provider();
        provider.close(); // Its key is in the settings.
        var key = provider.publish("RS256", "a");
        Map<String, String> settings = Map.of(
                "STATEWIRE_AUTH_MODE",
                "jwt",
                "MP_JWT_VERIFY_PUBLICKEY",
                Base64.getEncoder().encodeToString(key.getPublicKey().getEncoded()),
                "MP_JWT_VERIFY_ISSUER",
                provider.url());
        try (ServerProcess server = new ServerProcess(directory, settings, "demo")) {
            String limited = provider.issue(
                    key, "ann", claims -> claims.setStringListClaim("rooms", "ping/lobby", "ping/team-*"));
            String expired =
                    provider.issue(key, "ann", claims -> claims.setExpirationTime(NumericDate.fromSeconds(1_000_000)));
            assertThat(attempt(client(server).token(provider.issue(key, "bob", claims -> {}))))
                    .isEqualTo("bob");
            assertThat(attempt(client(server).token(limited))).isEqualTo("ann");
            assertThat(attempt(client(server).token(limited).room("team-1"))).isEqualTo("ann");
            assertThat(attempt(client(server).token(limited).room("lobby2"))).startsWith("forbidden");
            assertThat(attempt(client(server).token(provider.issue(key, "ann", claims -> claims.setClaim("rooms", 7)))))
                    .startsWith("forbidden");
            assertThat(attempt(client(server).token(expired))).isEqualTo("unauthorized: the token has expired");
            assertThat(attempt(client(server).token(provider.issue(key, "ann", claims -> claims.setIssuer("other")))))
                    .endsWith("another issuer");
            assertThat(attempt(
                            client(server).token(provider.issue(provider.publish("ES256", "b"), "ann", claims -> {}))))
                    .startsWith("unauthorized");
            assertThat(attempt(client(server).token("not a token"))).startsWith("unauthorized");
            assertThat(attempt(client(server))).startsWith("unauthorized");
            URI url = URI.create("http://127.0.0.1:" + server.port());
            Client.Builder<Ping, NoMessages> udp = Client.builder(PING, new UdpDialer(url));
            assertThat(attempt(udp.room("lobby").token(limited))).isEqualTo("ann");
            assertThat(attempt(udp.room("lobby2"))).startsWith("forbidden");
            assertThat(attempt(udp.room("lobby").token(expired))).isEqualTo("unauthorized: the token has expired");
            assertThat(server.output()).doesNotContain("eyJ");
        }
    }

    @Test
    void demoServesItsTerminalClientsChecksOriginsAndSaysWhenItStops() throws Exception {
        try (ServerProcess server = new ServerProcess(directory, Map.of(), "demo");
                Client<Ping, NoMessages> client = client(server).build()) {
            String url = "http://127.0.0.1:" + server.port();
            try (ServerProcess ping =
                            new ServerProcess(directory, Map.of(), "ping", "--server", url, "--count", "2", "--udp");
                    ServerProcess chat = new ServerProcess(directory, Map.of(), "chat", "--server", url, "Ann")) {
                chat.type("hello\n");
                assertThat(ping.exitCode() + chat.exitCode()).isZero();
                assertThat(ping.output()).contains("pong 2");
                assertThat(chat.output()).contains("Ann: hello");
            }
            RestAssured.given()
                    .headers(
                            "Upgrade",
                            "websocket",
                            "Sec-WebSocket-Version",
                            "13",
                            "Sec-WebSocket-Key",
                            "A".repeat(22) + "==",
                            "Connection",
                            "Upgrade")
                    .header("Origin", "https://elsewhere.example")
                    .get(url + "/ws/ping")
                    .then()
                    .statusCode(403);

            CompletableFuture<Reason> lost = new CompletableFuture<>();
            client.onSessionLost(lost::complete);
            client.connect().get();
            server.terminate();
            assertThat(lost.get().code()).isEqualTo(Reason.Code.STOPPED);
            assertThat(server.output()).doesNotContain("\tat ");
        }
    }

    @Test
    void connectGivesATokenInEitherFormOrSaysWhatIsWrong() throws Exception {
        try (ServerProcess server = new ServerProcess(directory, Map.of(), "demo")) {
            String url = "http://127.0.0.1:" + server.port() + "/api/connect";
            Function<String, Response> post = body -> RestAssured.given()
                    .body(body.replace('\'', '"').getBytes(UTF_8))
                    .post(url);
            assertThat(post.apply("{'endpoint':'ping'}").asByteArray()).hasSize(2048);
            byte[] renet = post.apply("\uFEFF{'endpoint':'echo','room':'lobby','form':'renet'}\r\n")
                    .asByteArray();
            assertThat(renet).hasSize(1172);
            assertThat(PublicToken.read(renet).protocolId()).isEqualTo(7);
            assertThat(post.apply("{'endpoint':'nothing'}").statusCode()).isEqualTo(404);
            for (String bad : List.of(
                    "",
                    "null",
                    "[]",
                    "{'endpoint':'ping','form':'x'}",
                    " ".repeat(5000),
                    "{'endpoint':'ping','room':'" + "é".repeat(128) + "'}")) {
                assertThat(post.apply(bad).then().statusCode(400).extract().<String>path("code"))
                        .isEqualTo("malformed");
            }
        }
    }

    @Test
    void wssWorksWithTheRightTrustAndHostName() throws Exception {
        Path store = directory.resolve("tls.p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        String arguments =
                " -genkeypair -keyalg EC -dname CN=test -ext san=ip:127.0.0.1 -storepass secret -keystore tls.p12";
        new ProcessBuilder(Stream.concat(
                                Stream.of(keytool),
                                Arrays.stream(arguments.strip().split(" ")))
                        .toList())
                .directory(directory.toFile())
                .start()
                .waitFor();
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(KeyStore.getInstance(store.toFile(), "secret".toCharArray()));
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);

        Map<String, String> settings = Map.of(
                "QUARKUS_HTTP_SSL_PORT", "0",
                "QUARKUS_HTTP_SSL_CERTIFICATE_KEY_STORE_FILE", "tls.p12",
                "QUARKUS_HTTP_SSL_CERTIFICATE_KEY_STORE_PASSWORD", "secret");
        try (ServerProcess server = new ServerProcess(directory, settings, "demo")) {
            server.awaitOutput("until stopped");
            String port = server.output().replaceFirst("(?s).* and https://127.0.0.1:(\\d+).*", "$1");
            URI url = URI.create("https://127.0.0.1:" + port);
            assertThat(attempt(Client.builder(PING, url).tls(tls))).startsWith("guest-");
            assertThat(attempt(Client.builder(PING, url))).contains("certificate");
            assertThat(attempt(Client.builder(PING, URI.create("https://localhost:" + port))
                            .tls(tls)))
                    .contains("certificate");
        }
    }
}
