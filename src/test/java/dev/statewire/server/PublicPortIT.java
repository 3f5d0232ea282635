package dev.statewire.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Board;
import dev.statewire.ServerProcess;
import dev.statewire.TlsFiles;
import dev.statewire.testkit.Flow;
import dev.statewire.transport.memory.MemoryTransport;
import dev.statewire.transport.websocket.WebSocketDialer;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.net.SocketFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged server on a small heap, as strangers, proxies and other sites reach it. */
class PublicPortIT {
    private static final String SECRET = "a-secret-of-16-characters";
    private static final String MANY_HEADERS = "a:b\r\n".repeat(4000);

    @TempDir
    Path directory;

    private final Vertx vertx = Vertx.vertx();
    private final List<Socket> strangers = new ArrayList<>();

    @AfterEach
    void close() throws IOException {
        for (Socket stranger : strangers) {
            stranger.close();
        }
        join(vertx.close());
    }

    private static <T> T join(Future<T> future) {
        return future.toCompletionStage()
                .toCompletableFuture()
                .orTimeout(30, SECONDS)
                .join();
    }

    private void hold(SocketFactory sockets, int port, int count, byte[] bytes) throws IOException {
        for (int i = 0; i < count; i++) {
            Socket socket = sockets.createSocket(InetAddress.getLoopbackAddress(), port);
            strangers.add(socket);
            try {
                socket.getOutputStream().write(bytes);
            } catch (IOException evicted) {
                // That is the server's right.
            }
        }
    }

    private int status(
            HttpVersion version, int port, HttpMethod method, String path, String host, Map<String, String> headers) {
        HttpClient client = vertx.createHttpClient(
                new HttpClientOptions().setProtocolVersion(version).setHttp2ClearTextUpgrade(false));
        RequestOptions request = new RequestOptions()
                .setMethod(method)
                .setURI(path)
                .setHost(host)
                .setPort(port)
                .setServer(SocketAddress.inetSocketAddress(port, "127.0.0.1"));
        headers.forEach(request::putHeader);
        return join(client.request(request)
                        .compose(open -> open.send(method.equals(HttpMethod.POST) ? "{\"endpoint\":\"echo\"}" : "")))
                .statusCode();
    }

    @Test
    void strangersOfEachKindLeaveASmallHeapToTheMembers() throws Exception {
        SSLContext client = TlsFiles.writeTo(directory);
        int tlsPort;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            tlsPort = free.getLocalPort();
        }
        Map<String, String> settings = Map.of(
                "JAVA_TOOL_OPTIONS", "-Xmx96m -XX:+ExitOnOutOfMemoryError",
                "STATEWIRE_AUTH_SECRET", SECRET,
                "STATEWIRE_SHARED_ENABLED", "TRUE",
                "QUARKUS_HTTP_SSL_PORT", String.valueOf(tlsPort),
                "QUARKUS_HTTP_SSL_CERTIFICATE_FILES", "tls.crt",
                "QUARKUS_HTTP_SSL_CERTIFICATE_KEY_FILES", "tls.key");
        try (ServerProcess server = new ServerProcess(directory, settings, "serve")) {
            int port = server.port();
            String upgrade = """
                    GET /ws/shared/r HTTP/1.1\r
                    Host: x\r
                    Upgrade: websocket\r
                    Connection: Upgrade\r
                    Sec-WebSocket-Version: 13\r
                    Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r
                    \r
                    """;
            for (String held : List.of(
                    "GET / HTTP/1.1\r\nHost: x\r\n" + MANY_HEADERS,
                    "POST /api/connect HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n" + MANY_HEADERS + "\r\n",
                    "GET /statewire/session/session.js HTTP/1.1\r\nHost: x\r\n\r\n".repeat(400))) {
                hold(SocketFactory.getDefault(), port, 200, held.getBytes(UTF_8));
            }
            hold(
                    client.getSocketFactory(),
                    tlsPort,
                    200,
                    ("GET / HTTP/1.1\r\nHost: x\r\n" + MANY_HEADERS).getBytes(UTF_8));
            hold(SocketFactory.getDefault(), port, 1000, upgrade.getBytes(UTF_8));
            for (String broken : List.of(
                    "GET / HTTP/1.1\r\n\r\n",
                    "POST /api/connect HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n",
                    "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\njunk junk")) {
                hold(SocketFactory.getDefault(), port, 50, broken.getBytes(UTF_8));
            }
            unfinishedStreams(port);

            try (Flow flow = new Flow(
                    new MemoryTransport(), new WebSocketDialer(URI.create("https://127.0.0.1:" + tlsPort), client))) {
                IntStream.range(0, 20)
                        .forEach(i -> flow.scriptedClient(Board.BOARD, "r")
                                .send("junk")
                                .expect("bye *malformed*"));
                flow.scriptedClient(Board.BOARD, "r")
                        .send("hello {\"wire\":1,\"token\":\"" + SECRET + "\"}")
                        .expect("welcome *");
            }
            assertThat(server.get("/q/metrics").asString())
                    .containsPattern("statewire_refusals_total\\{limit=\"strangers\",?} [1-9]");
            assertThat(server.output().lines().filter(line -> line.matches(".* (WARN|ERROR) .*")))
                    .hasSizeLessThan(15)
                    .filteredOn(line -> line.contains("ERROR"))
                    .allMatch(line -> line.matches(".*(Request to / failed|not SETTINGS).*"));
        }
    }

    /** 3,000 requests of 200 headers each, whose bodies never come. */
    private void unfinishedStreams(int port) {
        for (int connection = 0; connection < 30; connection++) {
            HttpClient client = vertx.createHttpClient(new HttpClientOptions()
                    .setProtocolVersion(HttpVersion.HTTP_2)
                    .setHttp2ClearTextUpgrade(false));
            List<Future<Void>> sent = Stream.generate(() -> client.request(
                                    HttpMethod.POST, port, "127.0.0.1", "/api/connect")
                            .compose(request -> {
                                IntStream.range(0, 200).forEach(i -> request.putHeader("h" + i, "v"));
                                return request.exceptionHandler(evicted -> {})
                                        .setChunked(true)
                                        .sendHead();
                            }))
                    .limit(100)
                    .toList();
            join(Future.join(sent).otherwiseEmpty());
        }
    }

    @Test
    void demoAnswersToItsOwnNamesInEitherVersionOfHttpAndBehindAProxy() throws Exception {
        Map<String, String> settings = Map.of(
                "STATEWIRE_HOSTS", "Game.example:8443",
                "QUARKUS_HTTP_PROXY_PROXY_ADDRESS_FORWARDING", "true",
                "QUARKUS_HTTP_PROXY_ENABLE_FORWARDED_HOST", "true");
        try (ServerProcess demo = new ServerProcess(directory, settings, "demo")) {
            demo.awaitOutput("until stopped");
            int port = demo.port();
            for (HttpVersion version : List.of(HttpVersion.HTTP_1_1, HttpVersion.HTTP_2)) {
                for (String path : List.of("/api/connect", "/api/console/check-feed")) {
                    Function<String, Integer> fromOwnPage = host -> status(
                            version,
                            port,
                            HttpMethod.POST,
                            path,
                            host,
                            Map.of("Origin", "http://" + host + ":" + port));

                    assertThat(Stream.of("localhost", "127.0.0.1", "app.localhost", "game.example")
                                    .map(fromOwnPage))
                            .allMatch(status -> status < 300);
                    assertThat(Stream.of("other.example", "127.0.0.1.other.example", "localhost.example", "192.0.2.1")
                                    .map(fromOwnPage))
                            .containsOnly(403);
                    assertThat(status(
                                    version,
                                    port,
                                    HttpMethod.POST,
                                    path,
                                    "localhost",
                                    Map.of("Origin", "https://game.example")))
                            .isEqualTo(403);
                    assertThat(status(
                                    version,
                                    port,
                                    HttpMethod.POST,
                                    path,
                                    "localhost",
                                    Map.of("Origin", "https://game.example", "X-Forwarded-Host", "game.example")))
                            .isLessThan(300);
                }
                assertThat(status(version, port, HttpMethod.GET, "/", "other.example", Map.of()))
                        .isEqualTo(403);
            }
            assertThat(demo.output()).contains("statewire.hosts", "statewire.rooms.origins");
        }
    }
}
