package dev.statewire.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import dev.statewire.StockSocket;
import dev.statewire.client.RawClient;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.transport.udp.UdpDialer;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The raw room of {@code demo}, behind a shared secret, which Quarkus must not take for a JWT. */
@Timeout(180)
class RawEndpointIT {
    private static final String SECRET = "a-secret-of-some-length";

    @TempDir
    Path directory;

    @Test
    void stockWebSocketsAndAUdpClientShareARoomAndNoTokenIsLogged() throws Exception {
        Map<String, String> settings = Map.of(
                "STATEWIRE_AUTH_MODE", "secret",
                "STATEWIRE_AUTH_SECRET", SECRET,
                "QUARKUS_LOG_CATEGORY__DEV_STATEWIRE__LEVEL", "DEBUG");
        try (ServerProcess server = new ServerProcess(directory, settings, "demo")) {
            String host = "127.0.0.1:" + server.port();
            String url = "ws://" + host + "/ws/echo/lobby?text";
            try (StockSocket byHeader = new StockSocket(url + "&ready", "Authorization", "Bearer " + SECRET);
                    StockSocket wrong = new StockSocket(url + "&token=not-" + SECRET);
                    RawClient<Bytes, Bytes> udp = RawClient.builder(
                                    Endpoint.raw("echo"), new UdpDialer(URI.create("http://" + host)))
                            .room("lobby")
                            .token(SECRET)
                            .build()) {
                assertThat(byHeader.next()).isEqualTo("binary ");
                assertThat(wrong.next()).isEqualTo("close 4401 unauthorized: wrong token");
                BlockingQueue<String> lines = new LinkedBlockingQueue<>();
                udp.on(Bytes.class, bytes -> lines.add(new String(bytes.data(), UTF_8)));
                udp.connect().get();
                udp.send(new Bytes(2, "over UDP".getBytes(UTF_8))).get();
                assertThat(byHeader.next()).matches("text \\d+ joined");
                assertThat(byHeader.next()).endsWith(": over UDP").isEqualTo("text " + lines.take());

                try (StockSocket byQuery = new StockSocket(url + "&token=" + SECRET)) {
                    assertThat(byQuery.text("hi").next()).matches("text guest-\\w+: hi");
                    assertThat(lines.take()).endsWith(" joined");
                    assertThat(lines.take()).endsWith(": hi");
                    server.terminate();
                    assertThat(List.of(byQuery.next(), byQuery.next())).allMatch(line -> line.endsWith(" left"));
                    assertThat(byQuery.next()).isEqualTo("close 1012 stopped: the server stopped");
                }
            }
            assertThat(server.output())
                    .contains("Refused a connection to /ws/echo/lobby")
                    .doesNotContain(SECRET);
        }
    }
}
