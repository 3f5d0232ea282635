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
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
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
                await().untilAsserted(() -> assertThat(troubles).containsExactly("rewind"));
                assertThat(server.output()).contains("shared/r: its server was lost");
            }
        }
    }
}
