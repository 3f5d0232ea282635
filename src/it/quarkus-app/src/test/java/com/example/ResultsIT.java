package com.example;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.statewire.client.Client;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.h2.tools.Server;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged application, whose database lives in this process and so outlasts it. */
class ResultsIT {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    @TempDir
    Path data;

    private Server database;
    private Connection own;
    private ServerSocket proxy;
    private Process application;

    /** While this holds, nothing passes between the application and its database. */
    private volatile Callable<Boolean> cut = () -> false;

    private volatile CompletableFuture<Void> hasCut = new CompletableFuture<>();

    @AfterEach
    void stop() throws Exception {
        application.destroyForcibly().waitFor();
        proxy.close();
        own.close();
        database.stop();
    }

    @Test
    void eachResultIsStoredOnceThoughTheServerIsKilledJustBeforeAndJustAfterItsRow() throws Exception {
        System.setProperty("h2.bindAddress", LOOPBACK.getHostAddress());
        own = DriverManager.getConnection("jdbc:h2:mem:results");
        database = Server.createTcpServer("-tcpPort", "0").start();
        proxy = new ServerSocket(0, 50, LOOPBACK);
        inBackground(this::accept);
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, LOOPBACK)) {
            port = free.getLocalPort();
        }
        start(port);

        var runners = Client.builder(Race.RACE, URI.create("http://127.0.0.1:" + port))
                .options(new Race.Track(1))
                .room("final")
                .reconnect(Duration.ofMillis(200), Duration.ofMillis(500));
        try (var client = runners.build();
                var rival = runners.build()) {
            CompletableFuture<?>[] heard = {new CompletableFuture<>(), new CompletableFuture<>()};
            client.world()
                    .onChange(
                            Race.Trophies.class,
                            (entity, trophies, before) -> heard[(int) trophies.count() - 1].complete(null));
            client.connect().get(60, SECONDS);
            rival.connect().get(60, SECONDS);

            cut = () -> true;
            client.request(new Race.Step()).answer().get(30, SECONDS);
            killOnceCutAndStart(port, 0);
            heard[0].get(60, SECONDS);
            assertEquals(1, rows());

            cut = () -> rows() == 2;
            client.request(new Race.Step()).answer().get(30, SECONDS);
            killOnceCutAndStart(port, 2);
            heard[1].get(60, SECONDS);
            assertEquals(2, rows());
        }
    }

    private void killOnceCutAndStart(int port, int rowsThen) throws Exception {
        hasCut.get(30, SECONDS);
        application.destroyForcibly().waitFor();
        assertEquals(rowsThen, rows());
        cut = () -> false;
        hasCut = new CompletableFuture<>();
        start(port);
    }

    private void start(int port) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        ProcessBuilder builder = new ProcessBuilder(
                        java, "-XX:TieredStopAtLevel=1", "-jar", "target/quarkus-app/quarkus-run.jar")
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        Path.of("target/application.log").toFile()));
        builder.environment()
                .putAll(Map.of(
                        "STATEWIRE_AUTH_MODE", "none",
                        "STATEWIRE_DATA_DIR", data.toString(),
                        "QUARKUS_HTTP_HOST", "127.0.0.1",
                        "QUARKUS_HTTP_PORT", "" + port,
                        "QUARKUS_MANAGEMENT_HOST", "127.0.0.1",
                        "QUARKUS_MANAGEMENT_PORT", "0",
                        "QUARKUS_DATASOURCE_JDBC_URL",
                                "jdbc:h2:tcp://127.0.0.1:" + proxy.getLocalPort() + "/mem:results"));
        application = builder.start();
    }

    private synchronized int rows() throws SQLException {
        try (ResultSet count = own.createStatement().executeQuery("SELECT COUNT(*) FROM Result")) {
            count.next();
            return count.getInt(1);
        }
    }

    private Void accept() throws IOException {
        while (true) {
            Socket near = proxy.accept();
            Socket far = new Socket(LOOPBACK, database.getPort());
            inBackground(() -> forward(near, far));
            inBackground(() -> forward(far, near));
        }
    }

    private Void forward(Socket from, Socket to) throws Exception {
        try (from;
                to) {
            InputStream in = from.getInputStream();
            byte[] chunk = new byte[8192];
            for (int length; (length = in.read(chunk)) > 0; ) {
                if (cut.call()) {
                    hasCut.complete(null);
                } else {
                    to.getOutputStream().write(chunk, 0, length);
                }
            }
            return null;
        }
    }

    /** It ends with its socket. */
    private static void inBackground(Callable<Void> work) {
        Thread thread = new Thread(new FutureTask<>(work));
        thread.setDaemon(true);
        thread.start();
    }
}
