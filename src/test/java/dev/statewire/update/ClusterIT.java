package dev.statewire.update;

import static dev.statewire.Board.BOARD;
import static dev.statewire.update.Publisher.RSA;
import static dev.statewire.update.ScriptedFeed.ok;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;

import dev.statewire.Board;
import dev.statewire.ServerProcess;
import dev.statewire.TlsFiles;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.cluster.RealRedis;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.session.Reason;
import dev.statewire.transport.udp.UdpDialer;
import io.restassured.RestAssured;
import io.restassured.specification.RequestSpecification;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two packaged servers on one Redis, which they reach through TLS and with a password. One of them serves the other over TLS. */
class ClusterIT {
    private static final String ADMIN = "the-operators-token";

    @TempDir
    Path directory;

    private final List<AutoCloseable> opened = new ArrayList<>();
    private ScriptedFeed feed;
    private RealRedis redis;
    private NetServer tls;
    private int nodes;

    private <T extends AutoCloseable> T opened(T resource) {
        opened.add(0, resource);
        return resource;
    }

    @BeforeEach
    void start() throws Exception {
        feed = opened(new ScriptedFeed());
        redis = opened(new RealRedis());
        byte[] certificate = feed.tls.trustStore().getCertificate("mock").getEncoded();
        Files.writeString(directory.resolve("ca.pem"), Publisher.pem("CERTIFICATE", certificate));
        Files.writeString(directory.resolve("key.pem"), RSA.publicPem());
        TlsFiles.writeTo(directory);
        NetClient plain = feed.vertx.createNetClient();
        tls = feed.vertx
                .createNetServer(
                        new NetServerOptions().setSsl(true).setKeyCertOptions(KeyCertOptions.wrap(feed.tls.keys())))
                .connectHandler(node -> {
                    node.pause();
                    plain.connect(redis.port, "127.0.0.1")
                            .onFailure(down -> node.close())
                            .onSuccess(server -> {
                                node.pipeTo(server);
                                server.pipeTo(node);
                            });
                })
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .get();
    }

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable resource : opened) {
            resource.close();
        }
    }

    private ServerProcess node(String redisHost, String password) throws IOException {
        Map<String, String> settings = new HashMap<>(Board.SETTINGS);
        settings.putAll(Map.of(
                "STATEWIRE_CLUSTER_REDIS_URL", "rediss://:" + password + "@" + redisHost + ":" + tls.actualPort(),
                "QUARKUS_REDIS_STATEWIRE_TLS_CONFIGURATION_NAME", "cluster",
                "QUARKUS_TLS_CLUSTER_TRUST_STORE_PEM_CERTS", "ca.pem",
                "STATEWIRE_CONSOLE_TOKEN", ADMIN,
                "STATEWIRE_UDP_PORT", "0",
                "STATEWIRE_FEED_URL", feed.url(),
                "STATEWIRE_FEED_PUBLIC_KEYS", "key.pem",
                "STATEWIRE_FEED_INTERVAL", "300ms",
                "QUARKUS_TLS_FEED_TRUST_STORE_PEM_CERTS", "ca.pem"));
        settings.put("QUARKUS_TLS_NODES_TRUST_STORE_PEM_CERTS", "tls.crt");
        if (nodes++ % 2 == 0) { // As during the second of the two updates that turn TLS on.
            settings.putAll(Map.of(
                    "QUARKUS_TLS_NODES_KEY_STORE_PEM_0_CERT",
                    "tls.crt",
                    "QUARKUS_TLS_NODES_KEY_STORE_PEM_0_KEY",
                    "tls.key"));
        }
        return opened(new ServerProcess(directory, settings, "serve"));
    }

    private static ConditionFactory await() {
        return Awaitility.await().atMost(ofSeconds(40));
    }

    private static URI url(ServerProcess node) throws IOException {
        return URI.create("http://127.0.0.1:" + node.port());
    }

    private static RequestSpecification console(ServerProcess node) throws IOException {
        return RestAssured.given()
                .baseUri("http://127.0.0.1")
                .port(node.port())
                .basePath("/api/console")
                .header("Authorization", "Bearer " + ADMIN);
    }

    private static void awaitHealth(List<ServerProcess> nodes, int status) {
        nodes.forEach(
                node -> await().untilAsserted(() -> node.get("/q/health").then().statusCode(status)));
    }

    @Test
    void twoServersActAsOneThroughARestartOfRedis() throws Exception {
        List<ServerProcess> nodes =
                List.of(node("127.0.0.1", RealRedis.PASSWORD), node("127.0.0.1", RealRedis.PASSWORD));
        awaitHealth(nodes, 200);
        assertThat(nodes.get(0).output()).containsPattern("Joined the cluster as .*, at wss://");
        assertThat(nodes.get(1).output()).containsPattern("Joined the cluster as .*, at ws://");
        List<Client<Board.Create, NoMessages>> clients = new ArrayList<>();
        List<Object> troubles = new CopyOnWriteArrayList<>();
        List<String> releases = new CopyOnWriteArrayList<>();
        for (ServerProcess node : nodes) {
            for (var builder :
                    List.of(Client.builder(BOARD, url(node)), Client.builder(BOARD, new UdpDialer(url(node))))) {
                var client = opened(
                        builder.room("r").reconnect(ofMillis(50), ofMillis(300)).build());
                client.onRewind(troubles::add);
                client.onSessionLost(troubles::add);
                client.onRelease(release -> releases.add(release.version()));
                client.connect().join();
                clients.add(client);
            }
        }
        assertThat(clients.stream().map(Board::add))
                .as("after four members' entities")
                .containsExactly(5L, 6L, 7L, 8L);

        byte[] body = Publisher.body("1.10");
        feed.then(ok(body)).then(ok(body, "Signature", RSA.sign(body)));
        for (ServerProcess node : nodes) {
            await().untilAsserted(() -> assertThat(node.get("/").as(Info.class)).isEqualTo(new Info("1.10", 1)));
            await().untilAsserted(() -> node.get("/api/feed").then().body("accepted.version", equalTo("1.10")));
            console(node).get("rooms").then().body("total", equalTo(1)).body("rooms.name", hasItem("r"));
            console(node)
                    .get("room?endpoint=shared&name=r")
                    .then()
                    .body("total_members", equalTo(4))
                    .body("names.size()", equalTo(4))
                    .body("commits.count", greaterThan(0));
            console(node).get("room?endpoint=shared&name=none").then().statusCode(404);
        }

        redis.close();
        awaitHealth(nodes, 503);
        await().until(() -> clients.stream().allMatch(client -> client.state() == State.RECONNECTING));
        nodes.get(0).get("/q/health/ready").then().statusCode(200);
        console(nodes.get(0)).get("overview").then().body("clustered", equalTo(true));
        console(nodes.get(0)).get("store").then().statusCode(503);
        nodes.get(0).get("/").then().body("current_version", equalTo("1.10"));
        redis.start();
        awaitHealth(nodes, 200);
        assertThat(clients.stream().map(Board::add)).containsExactly(9L, 10L, 11L, 12L);
        assertThat(troubles).isEmpty();
        assertThat(releases).containsExactly("1.10", "1.10", "1.10", "1.10");

        feed.then(ok(body));
        for (int i = 0; i < nodes.size(); i++) {
            ServerProcess node = nodes.get(i);
            await().untilAsserted(() -> assertThat(node.get("/").as(Info.class)).isEqualTo(new Info("1.10", 2)));
            String member = clients.get(i).id().orElseThrow();
            console(node)
                    .contentType("application/json")
                    .body(Map.of("endpoint", "shared", "room", "r", "member", member))
                    .post("kick")
                    .then()
                    .statusCode(204);
            assertThat(clients.get(i).closed().get(30, SECONDS).code()).isEqualTo(Reason.Code.KICKED);
            assertThat(node.output()).doesNotContain(RealRedis.PASSWORD, "\tat ");
        }
    }

    @Test
    void aWrongHostNameOrPasswordIsNamedAndTheNodeStaysUnready() throws Exception {
        ServerProcess misnamed = node("localhost", RealRedis.PASSWORD);
        ServerProcess unknown = node("127.0.0.1", "wrong");
        misnamed.awaitOutput("No name matching localhost");
        unknown.awaitOutput("WRONGPASS");
        misnamed.get("/q/health/ready").then().statusCode(503);
        unknown.get("/q/health/ready").then().statusCode(503);
    }
}
