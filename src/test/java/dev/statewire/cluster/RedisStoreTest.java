package dev.statewire.cluster;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.internal.Workers;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Elsewhere;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.StoreContract;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.update.Info;
import io.quarkus.runtime.configuration.DurationConverter;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Redis;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class RedisStoreTest extends StoreContract {
    private static RealRedis redis;
    private static Vertx vertx;

    private final String name = UUID.randomUUID().toString();
    private final List<Peers> ports = new ArrayList<>();

    @BeforeAll
    static void startRedis() throws IOException {
        redis = new RealRedis();
        vertx = Vertx.vertx();
    }

    @AfterAll
    static void stopRedis() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
        redis.close();
    }

    @AfterEach
    void closePorts() {
        ports.forEach(Peers::close);
    }

    @Override
    protected RoomStore newStore() {
        ClusterSettings settings = new SmallRyeConfigBuilder()
                .withMapping(ClusterSettings.class)
                .withConverter(Duration.class, 200, new DurationConverter())
                .withDefaultValue("statewire.cluster.name", name)
                .build()
                .getConfigMapping(ClusterSettings.class);
        Peers peers = new Peers(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                "127.0.0.1",
                NettyLoop.shared().netty().parent(),
                () -> 0);
        ports.add(peers);
        return new RedisStore(client(), settings, Duration.ofDays(1), peers, revision -> {});
    }

    private static Redis client() {
        return Redis.createClient(vertx, redis.url());
    }

    private ScriptConnection line() {
        return new ScriptConnection(client(), name, ofSeconds(5));
    }

    @Test
    void ofManyClaimsAtOnceOneNodeWins() {
        List<RoomStore> nodes = List.of(store, start(), start());
        for (int i = 0; i < 50; i++) {
            Address room = new Address("game", "r" + i);
            assertThat(nodes.stream().map(node -> node.claim(room, true, true)).toList().stream()
                            .map(CompletableFuture::join))
                    .filteredOn(Here.class::isInstance)
                    .hasSize(1);
        }
    }

    @Test
    void newRoomsGoToTheLessLoaded() {
        IntStream.range(0, 4).forEach(i -> claim(store, new Address("game", "own" + i)));
        start();
        assertThat(IntStream.range(0, 10)
                        .mapToObj(i -> store.claim(new Address("game", "r" + i), true, false)
                                .join())
                        .toList())
                .satisfies(places -> assertThat(places.subList(0, 4)).allMatch(Elsewhere.class::isInstance))
                .filteredOn(Elsewhere.class::isInstance)
                .hasSize(7);
    }

    /** As when its key expires. */
    private String expire(RoomStore node) {
        String id = ((RedisStore) node).heartbeat().orElseThrow().lease().orElseThrow().id;
        line().call("leave", id).join();
        return id;
    }

    @Test
    void aNodeWhoseLeaseLapsedCannotWriteAndItsRoomGoesOnElsewhere() {
        Lease lease = claim(store, ROOM).lease();
        store.save(lease, checkpoint("in time"), 0).join();
        RoomStore other = start();
        await().until(() -> ((RedisStore) other).heartbeat().orElseThrow().nodes() == 2);
        String dead = expire(store);

        assertThatThrownBy(store.save(lease, checkpoint("too late"), 0)::join).hasMessageContaining("LAPSED");
        await().until(() -> due.contains(ROOM) && gone.contains(dead));
        Here taken = claim(other, ROOM);
        assertThat(taken.checkpoint()).isEqualTo(checkpoint("in time"));
        await().ignoreExceptions().until(() -> store.reclaim(lease).join().isEmpty());
        other.delete(taken.lease()).join();
        assertThat(store.reclaim(lease).join()).as("a room that has ended").isEmpty();
    }

    @Test
    void aRoomThatNobodyTookIsReclaimed() {
        Lease lease = claim(store, ROOM).lease();
        expire(store);
        await().until(() -> !lease.isHeld(System.nanoTime()));
        Lease again = await().ignoreExceptions()
                .until(() -> store.reclaim(lease).join().orElseThrow(), Objects::nonNull);
        assertThat(again.fence()).isGreaterThan(lease.fence());
        store.save(store.reclaim(lease).join().orElseThrow(), checkpoint("after a reply that was lost"), 0)
                .join();
    }

    @Test
    void aSaveThatWasHeldUpDoesNotReplaceALaterOne() {
        Lease lease = claim(store, ROOM).lease();
        store.save(lease, checkpoint("first"), 0).join();
        store.save(lease, checkpoint("second"), 0).join();
        String id = ((RedisStore) store).heartbeat().orElseThrow().lease().orElseThrow().id;
        assertThatThrownBy(line().call("save", id, ROOM, lease.fence(), 1, 0, checkpoint("first"))::join)
                .hasMessageContaining("OVERTAKEN");
    }

    @Test
    void allWhoAskForARoomThatIsYetToBeMadeAreSentToOneNode() {
        RedisStore other = (RedisStore) start();
        assertThat(((RedisStore) store).locate(ROOM, null).join()).isEmpty();
        assertThat(other.locate(ROOM, null).join().map(Peer::url))
                .contains(ports.get(0).url());
    }

    @Test
    void aRoomCanBeClaimedBeforeTheFirstHeartbeat() {
        RoomStore early = startWithoutWaiting();
        assertThat(early.claim(ROOM, true, true).join()).isInstanceOf(Here.class);
    }

    @Test
    void onlyWhoeverHasANodesKeyIsAnswered() {
        Peers peers = ports.get(0);
        List<Link> accepted = new CopyOnWriteArrayList<>();
        LinkLimits limits = new LinkLimits(1 << 16, ofSeconds(15), ByteBudget.unlimited());
        peers.start(limits, accepted::add);
        peers.answers.put("same", CompletableFuture::completedFuture);
        JsonNode body = Json.mapper().valueToTree(List.of(1));
        Peer stranger = new Peer(peers.url(), PeerHandshake.random());

        assertThatThrownBy(stranger.ask("same", body)::join).hasMessageContaining("hung up");
        assertThatThrownBy(stranger.dial(NettyLoop.shared(), ROOM, null, limits)::join)
                .hasMessageContaining("hung up");
        assertThat(accepted).isEmpty();
        assertThat(new Peer(peers.url(), peers.key()).ask("same", body).join()).isEqualTo(body);
        peers.stop();
    }

    @Test
    void changesOfTheFeedsStateFromManyNodesAllCountAndEachClosureRunsOnce() {
        List<RedisFeed> feeds =
                Stream.generate(() -> new RedisFeed(line())).limit(3).toList();
        feeds.forEach(feed -> feed.start(new Info("1.2.3", 5), null, (info, release) -> {}));
        AtomicInteger calls = new AtomicInteger();
        feeds.stream()
                .map(feed -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 30)
                                .forEach(i -> feed.mapInfo(info -> {
                                    calls.incrementAndGet();
                                    return info.withOneMoreInvalid();
                                })),
                        Workers.ELASTIC))
                .toList()
                .forEach(CompletableFuture::join);
        assertThatThrownBy(() -> feeds.get(0).mapInfo(info -> new Info("", -1)))
                .isInstanceOf(IllegalArgumentException.class);

        assertThat(feeds.get(1).mapInfo(info -> info)).isEqualTo(new Info("1.2.3", 95));
        assertThat(calls).hasValue(90);
    }

    @Test
    void onePollsAtATimeAndAllKeepThePause() {
        RedisFeed first = new RedisFeed(line());
        RedisFeed second = new RedisFeed(line());
        assertThat(first.beginPoll(ofMinutes(1))).isTrue();
        second.hurry();
        assertThat(second.beginPoll(ofMinutes(1))).isFalse();
        first.endPoll(ofMinutes(1));
        assertThat(second.beginPoll(ofMinutes(1))).isFalse();
        second.hurry();
        assertThat(second.beginPoll(ofMinutes(1))).isTrue();
    }
}
