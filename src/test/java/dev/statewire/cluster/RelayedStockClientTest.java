package dev.statewire.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.StockSocket;
import dev.statewire.room.RoomServer;
import dev.statewire.room.admission.StockClientContract;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.quarkus.runtime.configuration.DurationConverter;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.vertx.core.Vertx;
import io.vertx.redis.client.RedisOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Through a node that does not have the room. */
class RelayedStockClientTest extends StockClientContract {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private final Vertx vertx = Vertx.vertx();
    private RealRedis redis;
    private RoomServer owner;
    private RoomServer front;

    @Override
    protected Servers start(Supplier<RoomServer.Builder> builders) throws IOException {
        redis = new RealRedis();
        teardown.push(redis);
        teardown.push(vertx::close);
        owner = node(builders.get(), new WebSocketTransport());
        owner.endpoints().forEach(endpoint -> owner.open(endpoint, "r").join());
        WebSocketTransport sockets = new WebSocketTransport();
        front = node(builders.get(), sockets);
        WebSocketServer port = WebSocketServer.bind(sockets, ANY_PORT);
        teardown.push(port);
        return new Servers(port.url(), owner);
    }

    private RoomServer node(RoomServer.Builder builder, WebSocketTransport sockets) {
        ClusterSettings settings = new SmallRyeConfigBuilder()
                .withMapping(ClusterSettings.class)
                .withConverter(Duration.class, 200, new DurationConverter())
                .build()
                .getConfigMapping(ClusterSettings.class);
        Peers peers = new Peers(
                ANY_PORT,
                "127.0.0.1",
                new NodeTls(Optional.empty()),
                NettyLoop.shared().netty().parent(),
                sockets::count);
        RedisClients clients = new RedisClients(vertx, new RedisOptions().setConnectionString(redis.url()));
        RoomServer server = builder.store(new RedisStore(clients, settings, Duration.ofDays(1), peers, revision -> {}))
                .transport(sockets)
                .transport(peers)
                .build()
                .start();
        teardown.push(peers::close);
        teardown.push(() -> server.stop().get());
        return server;
    }

    @Test
    void theRoomStaysWhereItIsAndAStopOfTheNodeBetweenIsTold() throws Exception {
        StockSocket socket = open("raw/r?text").text("hi");
        assertThat(socket.next()).isEqualTo("text hi");
        assertThat(front.rooms()).isEmpty();
        assertThat(owner.connections()).isPositive();
        front.stop().get();
        assertThat(socket.next()).isEqualTo("close 1012 stopped: the server stopped");
    }
}
