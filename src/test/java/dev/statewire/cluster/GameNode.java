package dev.statewire.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.lobby.Lobby;
import dev.statewire.matchmaking.Entrant;
import dev.statewire.matchmaking.Format;
import dev.statewire.matchmaking.Match;
import dev.statewire.matchmaking.Matchmaker;
import dev.statewire.room.Companion;
import dev.statewire.room.Identity;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.websocket.WebSocketServer;
import dev.statewire.transport.websocket.WebSocketTransport;
import io.quarkus.runtime.configuration.DurationConverter;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.vertx.core.Vertx;
import io.vertx.redis.client.RedisOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A node of a cluster that serves a game with a lobby and a queue. It runs in a test's process, or as one of its own. */
final class GameNode implements RoomType<Up, Down> {
    record Rules(String mode, int seats) {}

    /** The answer has the teams of each match that has started in the room. */
    record WhoPlays() implements Request<List<List<List<String>>>> {}

    record Count() implements Request<Integer> {}

    static final class Log {
        final List<List<List<String>>> starts = new ArrayList<>();
        int count;
    }

    static final Endpoint<Up, Down> SQUADS =
            Endpoint.of("squads", Up.class, Down.class).withOptions(Rules.class).withListing(Rules.class);

    final RoomServer server;
    final Peers peers;
    final WebSocketServer port;

    GameNode(Vertx vertx, String redisUrl) {
        ClusterSettings settings = new SmallRyeConfigBuilder()
                .withMapping(ClusterSettings.class)
                .withConverter(Duration.class, 200, new DurationConverter())
                .build()
                .getConfigMapping(ClusterSettings.class);
        InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        WebSocketTransport sockets = new WebSocketTransport();
        peers = new Peers(
                anyPort,
                "127.0.0.1",
                new NodeTls(Optional.empty()),
                NettyLoop.shared().netty().parent(),
                sockets::count);
        RedisClients redis = new RedisClients(
                vertx,
                new RedisOptions().setConnectionString(redisUrl).setMaxWaitingHandlers(RedisContract.MAX_WAITING));
        server = RoomServer.builder(token -> completedFuture(Identity.of(token)))
                .room(this)
                .store(new RedisStore(redis, settings, Duration.ofDays(1), peers, revision -> {}))
                .transport(sockets)
                .transport(peers)
                .build()
                .start();
        port = WebSocketServer.bind(sockets, anyPort);
    }

    @Override
    public Endpoint<Up, Down> endpoint() {
        return SQUADS;
    }

    @Override
    public List<Companion<?, ?>> companions() {
        return List.of(Lobby.of(this), Matchmaker.of(this, Format.teams(2, 2).withTimeLimit(Duration.ofMinutes(10))));
    }

    @Override
    public void setUp(Room<Up, Down> room) {
        Log log = room.state(Log.class, Log::new);
        room.seats().limit(room.options(Rules.class).seats());
        room.onCreate(() -> Lobby.list(room, room.options(Rules.class)));
        Match.onStart(
                room,
                match -> log.starts.add(match.teams().stream()
                        .map(team -> team.stream().map(Entrant::id).toList())
                        .toList()));
        room.calls().answer(WhoPlays.class, call -> log.starts);
        room.calls().answer(Count.class, call -> ++log.count);
    }

    /** Prints its URL, and runs until its input ends. With a second argument, it takes the queue and the lobby. */
    public static void main(String[] args) throws IOException {
        GameNode node = new GameNode(Vertx.vertx(), args[0]);
        if (args.length > 1) {
            node.server.endpoints().stream()
                    .filter(endpoint -> endpoint.name().contains("."))
                    .forEach(companion -> node.server.open(companion, "main").join());
        }
        System.out.println(node.port.url());
        System.in.transferTo(OutputStream.nullOutputStream());
        System.exit(0);
    }
}
