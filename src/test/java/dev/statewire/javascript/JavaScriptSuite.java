package dev.statewire.javascript;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import dev.statewire.endpoint.Codec;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomServer;
import dev.statewire.session.SignedRelease;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starts the servers for the tests in src/test/js/live, which drive the client in Node and in Chromium. */
class JavaScriptSuite {
    private static final Duration IDLE = Duration.ofSeconds(2);
    private static final String PASSWORD = "only-a-test";
    private static final Pattern HTTPS_URL = Pattern.compile("Listening on: \\S+ and (https://[\\d.]+:\\d+)");

    @TempDir
    Path directory;

    @Test
    void theClientSpeaksTheProtocolInBothCodecs() throws IOException, InterruptedException {
        WebSocketTransport transport = new WebSocketTransport();
        RoomServer rooms = RoomServer.builder(Authenticator.none())
                .room(new ProbeRoom(Codec.json()))
                .room(new ProbeRoom(Codec.cbor()))
                .limits(new Limits() {
                    @Override
                    public Duration idleTimeout() {
                        return IDLE;
                    }
                })
                .transport(transport)
                .build()
                .start();
        try (WebSocketServer server =
                WebSocketServer.bind(transport, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            runTests("overlay", Map.of("PROBE_PORT", String.valueOf(server.url().getPort())));
            runTests(
                    "probe",
                    Map.of(
                            "PROBE_PORT", String.valueOf(server.url().getPort()),
                            "IDLE_MS", String.valueOf(IDLE.toMillis())));
        } finally {
            rooms.stop().join();
        }
    }

    @Test
    void theClientFollowsAWorldAndItsRelease() throws IOException, InterruptedException, GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(256);
        KeyPair keys = generator.generateKeyPair();
        WebSocketTransport transport = new WebSocketTransport();
        RoomServer rooms = RoomServer.builder(Authenticator.none())
                .room(new WorldRoom())
                .transport(transport)
                .build()
                .start();
        rooms.publish(release(keys));
        try (WebSocketServer server =
                WebSocketServer.bind(transport, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            String key = Base64.getEncoder().encodeToString(keys.getPublic().getEncoded());
            runTests("world", Map.of("WORLD_PORT", String.valueOf(server.url().getPort()), "RELEASE_KEY", key));
        } finally {
            rooms.stop().join();
        }
    }

    private static SignedRelease release(KeyPair keys) throws GeneralSecurityException {
        byte[] body = "{\"product\":\"arena\",\"version\":1.10,\"content\":{\"price\":7}}".getBytes(UTF_16);
        Signature signer = Signature.getInstance("SHA256withECDSA");
        signer.initSign(keys.getPrivate());
        signer.update(body);
        return new SignedRelease("1.10", body, signer.sign());
    }

    @Test
    void theClientJoinsARawEndpoint() throws IOException, InterruptedException {
        String secret = "a secret with + and & and % in it";
        try (ServerProcess demo = new ServerProcess(directory, Map.of("STATEWIRE_AUTH_SECRET", secret), "demo")) {
            demo.awaitOutput("until stopped");
            runTests("raw", Map.of("DEMO_URL", "http://127.0.0.1:" + demo.port(), "DEMO_SECRET", secret));
        }
    }

    @Test
    void thePackagedDemoServesTheClientAndItsRoomsOverTls() throws IOException, InterruptedException {
        keytool("-genkeypair", "-keyalg", "EC", "-dname", "CN=test", "-ext", "san=ip:127.0.0.1");
        keytool("-exportcert", "-rfc", "-file", "certificate.pem");
        Map<String, String> settings = Map.of(
                "STATEWIRE_SHARED_ENABLED",
                "true",
                "QUARKUS_HTTP_SSL_CERTIFICATE_KEY_STORE_FILE",
                "keys.p12",
                "QUARKUS_HTTP_SSL_CERTIFICATE_KEY_STORE_PASSWORD",
                PASSWORD,
                "QUARKUS_HTTP_SSL_PORT",
                "0");
        try (ServerProcess demo = new ServerProcess(directory, settings, "demo")) {
            demo.awaitOutput("until stopped");
            Matcher url = HTTPS_URL.matcher(demo.output());
            assertThat(url.find()).as(demo.output()).isTrue();
            runTests(
                    "demo",
                    Map.of(
                            "DEMO_URL",
                            url.group(1),
                            "NODE_EXTRA_CA_CERTS",
                            directory.resolve("certificate.pem").toString()));
        }
    }

    private static void runTests(String name, Map<String, String> environment)
            throws IOException, InterruptedException {
        Node.run(environment, "--test", "--test-reporter=spec", "src/test/js/live/" + name + ".test.js");
    }

    private void keytool(String... args) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
        command.addAll(List.of(args));
        command.addAll(List.of("-keystore", "keys.p12", "-storepass", PASSWORD));
        Process keytool =
                new ProcessBuilder(command).directory(directory.toFile()).start();
        assertThat(keytool.waitFor()).as("keytool's exit code").isZero();
    }
}
