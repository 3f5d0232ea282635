package dev.statewire.cluster;

import static dev.statewire.cluster.GameNode.SQUADS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.ServerProcess;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.cluster.GameNode.Rules;
import dev.statewire.endpoint.Address;
import dev.statewire.lobby.Listing;
import dev.statewire.lobby.Query;
import dev.statewire.lobby.RoomList;
import dev.statewire.matchmaking.QueueTicket;
import dev.statewire.matchmaking.Seek;
import dev.statewire.room.Backend;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.websocket.WebSocketDialer;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Three nodes on one Redis. The one with the queue and the lobby is a process, so that it can be killed. */
class GameClusterIT {
    private static final int PLAYERS = 1000;
    private static final int IN_PARTIES = 300;

    private final Vertx vertx = Vertx.vertx();
    private final List<URI> urls = new CopyOnWriteArrayList<>();
    private final List<Client<Up, Down>> clients = new CopyOnWriteArrayList<>();
    private RealRedis redis;
    private Process mortal;
    private List<GameNode> survivors;
    private Backend backend;

    @BeforeEach
    void start() throws IOException {
        redis = new RealRedis();
        mortal = new ProcessBuilder(
                        ServerProcess.JAVA,
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        GameNode.class.getName(),
                        redis.url(),
                        "companions")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        urls.add(URI.create(mortal.inputReader(UTF_8).readLine()));
        survivors = List.of(new GameNode(vertx, redis.url()), new GameNode(vertx, redis.url()));
        survivors.forEach(node -> urls.add(node.port.url()));
        backend = survivors.get(0).server.backend();
    }

    @AfterEach
    void stop() {
        clients.forEach(Client::close);
        mortal.destroyForcibly();
        for (GameNode node : survivors) {
            node.server.stop().join();
            node.port.close();
            node.peers.close();
        }
        vertx.close().toCompletionStage().toCompletableFuture().join();
        redis.close();
    }

    /** Each attempt goes to the next node, as through a proxy that does not know which are alive. */
    private Client.Builder<Up, Down> player(int number) {
        AtomicInteger attempts = new AtomicInteger(number);
        Dialer anyNode = (loop, address, token, limits) -> new WebSocketDialer(
                        urls.get(attempts.getAndIncrement() % urls.size()))
                .dial(loop, address, token, limits);
        return Client.builder(SQUADS, anyNode)
                .token("p" + number)
                .reconnect(ofMillis(200), ofSeconds(2))
                .connectTimeout(ofMinutes(2));
    }

    private Client<Up, Down> connect(Client.Builder<Up, Down> builder) {
        Client<Up, Down> client = builder.build();
        clients.add(client);
        client.connect().join();
        return client;
    }

    @Test
    void aThousandPlayersEachEndInExactlyOneMatchThoughTheQueuesNodeIsKilled() throws Exception {
        Seek seek = Seek.any().withOptions(new Rules("squads", 4));
        List<CompletableFuture<?>> matches = new ArrayList<>();
        for (int i = 0; i < PLAYERS; i++) {
            // The parties come first and spread out, so that singles are left to complete the last teams.
            Seek own = i < 2 * IN_PARTIES && i % 4 < 2 ? seek.inParty("party " + i / 4, 2) : seek;
            matches.add(new QueueTicket<>(player(i), own).enter().thenAccept(clients::add));
            int entered = i;
            await().pollDelay(Duration.ZERO)
                    .pollInterval(ofMillis(5))
                    .pollInSameThread()
                    .atMost(ofMinutes(2))
                    .until(() -> entered - clients.size() < 200);
            if (i == PLAYERS / 2) {
                assertThat(clients).hasSizeBetween(300, 499);
                mortal.destroyForcibly().waitFor();
            }
        }
        CompletableFuture.allOf(matches.toArray(CompletableFuture[]::new)).get(120, SECONDS);

        List<List<List<String>>> started = new ArrayList<>();
        List<Backend.Running> rooms = await().atMost(ofMinutes(1))
                .until(
                        () -> backend.list().join().stream()
                                .filter(room -> room.address().endpoint().equals("squads"))
                                .toList(),
                        all -> all.size() == PLAYERS / 4);
        rooms.forEach(room -> started.addAll(
                backend.call(room.address(), new GameNode.WhoPlays()).join()));
        List<List<String>> teams = started.stream().flatMap(List::stream).toList();
        assertThat(started).hasSize(PLAYERS / 4);
        assertThat(teams.stream().flatMap(List::stream).toList())
                .hasSize(PLAYERS)
                .doesNotHaveDuplicates();
        for (int i = 0; i < 2 * IN_PARTIES; i += 4) {
            assertThat(teams).containsAnyOf(List.of("p" + i, "p" + (i + 1)), List.of("p" + (i + 1), "p" + i));
        }
        await().atMost(ofSeconds(30))
                .until(() -> clients.stream().allMatch(client -> client.state() == State.CONNECTED));
    }

    @Test
    void roomsAreFilledListedCalledAndFoundByTheirCodesFromAnyNode() throws Exception {
        List<Client<Up, Down>> crowd = IntStream.range(0, 60)
                .mapToObj(i ->
                        player(i).options(new Rules(i % 2 == 0 ? "a" : "b", 3)).build())
                .toList();
        clients.addAll(crowd);
        CompletableFuture.allOf(crowd.stream().map(Client::connect).toArray(CompletableFuture[]::new))
                .get(60, SECONDS);
        assertThat(crowd.stream()
                        .collect(Collectors.groupingBy(Client::room, Collectors.counting()))
                        .values())
                .hasSize(20)
                .containsOnly(3L);

        String code = connect(player(60).options(new Rules("a", 3)).newPrivateRoom())
                .code()
                .orElseThrow();
        assertThat(connect(player(61).code(code)).code()).contains(code);
        List<Address> rooms = crowd.stream()
                .map(client -> new Address("squads", client.room().orElseThrow()))
                .distinct()
                .toList();
        rooms.forEach(room -> backend.call(room, new GameNode.Count(), "once").join());
        List<Text> got = new CopyOnWriteArrayList<>();
        crowd.forEach(client -> client.on(Text.class, got::add));

        try (RoomList<Rules> list = RoomList.follow(
                        player(62), Rules.class, Query.all().where("mode", "a"))
                .get(30, SECONDS)) {
            mortal.destroyForcibly().waitFor();

            Backend other = survivors.get(1).server.backend();
            assertThat(rooms)
                    .allMatch(room ->
                            other.call(room, new GameNode.Count(), "once").join() == 1);
            assertThat(IntStream.range(0, 60))
                    .allMatch(i -> other.send("p" + i, new Text("to " + i)).join() == 1);
            connect(player(63).options(new Rules("a", 3)).newRoom());
            await().atMost(ofSeconds(30)).untilAsserted(() -> {
                assertThat(got).hasSize(60).doesNotHaveDuplicates();
                assertThat(list.rooms()).map(Listing::players).containsExactly(3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 1);
            });
        }
    }
}
