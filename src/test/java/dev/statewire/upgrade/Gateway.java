package dev.statewire.upgrade;

import io.vertx.core.Vertx;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetSocket;

/** One address on loopback for a server whose port changes with each start. */
final class Gateway {
    private static final int NOWHERE = 0;

    private final NetClient upstream;
    private final int port;
    private volatile int target = NOWHERE;
    private volatile boolean muted;

    /** It ends with the Vert.x instance. */
    Gateway(Vertx vertx) {
        upstream = vertx.createNetClient();
        port = vertx.createNetServer()
                .connectHandler(this::forward)
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .actualPort();
    }

    String url() {
        return "ws://127.0.0.1:" + port;
    }

    void openTo(int serverPort) {
        muted = false;
        target = serverPort;
    }

    /** Drops what the server sends and takes no new link, until it is opened again. */
    void mute() {
        muted = true;
        shut();
    }

    /** Takes no new link, until it is opened again. */
    void shut() {
        target = NOWHERE;
    }

    private void forward(NetSocket client) {
        int serverPort = target;
        if (serverPort == NOWHERE) {
            client.close();
            return;
        }
        client.pause();
        upstream.connect(serverPort, "127.0.0.1")
                .onFailure(down -> client.close())
                .onSuccess(server -> {
                    client.pipeTo(server);
                    server.exceptionHandler(reset -> client.close()).closeHandler(closed -> client.close());
                    server.handler(bytes -> {
                        if (!muted) {
                            client.write(bytes);
                        }
                    });
                });
    }
}
