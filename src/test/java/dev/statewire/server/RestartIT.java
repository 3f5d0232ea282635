package dev.statewire.server;

import static dev.statewire.Board.BOARD;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.Board;
import dev.statewire.ServerProcess;
import dev.statewire.client.Client;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A single server, with its rooms in the data directory. */
class RestartIT {
    @TempDir
    Path directory;

    private volatile URI url;

    private ServerProcess serve() throws IOException {
        ServerProcess server = new ServerProcess(directory, Board.SETTINGS, "serve");
        url = URI.create("http://127.0.0.1:" + server.port());
        return server;
    }

    @Test
    void aRoomGoesOnAfterAStopAndAfterAKill() throws Exception {
        Dialer toLatest = (loop, address, token, limits) -> new WebSocketDialer(url).dial(loop, address, token, limits);
        List<Object> troubles = new CopyOnWriteArrayList<>();
        try (var client = Client.builder(BOARD, toLatest)
                .room("r")
                .reconnect(ofMillis(50), ofMillis(200))
                .build()) {
            client.onRewind(tick -> troubles.add("rewind"));
            client.onSessionLost(troubles::add);
            long first;
            try (ServerProcess server = serve()) {
                client.connect().join();
                first = Board.add(client);
                server.terminate();
                assertThat(server.output()).doesNotContain("WARN", "ERROR");
            }
            try (ServerProcess killed = serve()) {
                assertThat(Board.add(client)).isEqualTo(first + 1);
                assertThat(Board.add(client)).isEqualTo(first + 2);
                assertThat(troubles).isEmpty();
            }
            try (ServerProcess server = serve()) {
                assertThat(Board.add(client)).isEqualTo(first + 3);
                assertThat(troubles).isEmpty();
                assertThat(server.output()).doesNotContain("WARN", "ERROR");
                assertThat(server.get("/q/metrics").asString())
                        .contains(
                                "statewire_store_stuck_writes 0",
                                "statewire_commit_seconds_count{endpoint=\"shared\"}");
                assertThat(server.get("/q/health").jsonPath().getString("checks.find { it.name == 'store' }.status"))
                        .isEqualTo("UP");
            }
        }
    }

    @Test
    void aBackupOfABusyServerHasAllThatWasAnsweredBeforeItAndCanBeServed() throws Exception {
        long answered;
        Files.writeString(
                Files.createDirectory(directory.resolve("config")).resolve("application.properties"),
                "%prod.statewire.data-dir=live");
        try (ServerProcess server = serve();
                var client = Client.builder(BOARD, url).room("r").build()) {
            client.connect().join();
            answered = Board.add(client);
            AtomicBoolean done = new AtomicBoolean();
            CompletableFuture<?> load = CompletableFuture.runAsync(() -> {
                while (!done.get()) {
                    try (var other = Client.builder(BOARD, url).room("busy").build()) {
                        other.connect().join();
                        Board.add(other);
                    }
                }
            });
            try (ServerProcess backup = new ServerProcess(directory, Map.of(), "backup", "copy");
                    ServerProcess astray =
                            new ServerProcess(directory, Map.of(), "backup", "--data-dir", "none", "other")) {
                assertThat(backup.exitCode()).as(backup.output()).isZero();
                assertThat(astray.exitCode()).isOne();
                assertThat(astray.output()).contains("holds no rooms.db");
            }
            done.set(true);
            load.join();
            assertThat(Board.add(client)).isEqualTo(answered + 1);
        }

        Map<String, String> settings = new HashMap<>(Board.SETTINGS);
        settings.put("STATEWIRE_DATA_DIR", "copy");
        try (ServerProcess restored = new ServerProcess(directory, settings, "serve");
                var client = Client.builder(BOARD, URI.create("http://127.0.0.1:" + restored.port()))
                        .room("r")
                        .create(false)
                        .build()) {
            client.connect().join();
            await().until(client.world()::isSynced);
            assertThat(client.world().with(Board.Owned.class))
                    .extracting(entity -> entity.entity().id())
                    .containsExactly(answered);
            assertThat(restored.output()).doesNotContain("WARN", "ERROR");
        }
    }

    @Test
    void theCheckLoadsNoDatabase() throws Exception {
        try (ServerProcess check = new ServerProcess(directory, Map.of("JAVA_TOOL_OPTIONS", "-Xlog:class+load"))) {
            assertThat(check.exitCode()).isZero();
            assertThat(check.output()).contains("dev.statewire.update.Scenario").doesNotContain("org.sqlite.");
        }
    }
}
