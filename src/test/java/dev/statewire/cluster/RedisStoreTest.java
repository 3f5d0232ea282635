package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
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
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.update.Info;
import io.vertx.redis.client.RedisOptions;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class RedisStoreTest extends RedisContract {
    private static RealRedis redis;

    @BeforeAll
    static void startRedis() throws IOException {
        redis = new RealRedis();
    }

    @AfterAll
    static void stopRedis() {
        redis.close();
    }

    @Override
    RedisOptions options() {
        return new RedisOptions().setMaxWaitingHandlers(MAX_WAITING).setConnectionString(redis.url());
    }

    @Override
    void wipe() {
        redis.ask(vertx, "FLUSHALL");
    }

    private String keyOf(String kind) {
        return redis.ask(vertx, "KEYS", "{" + name + ":*}:" + kind + ":*")
                .get(0)
                .toString(UTF_8);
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

    @Test
    void aNodeThatHasSettledIsReadyAtAnyTimeOfRedisAndOneThatDrainsAtNone() {
        String id = heartbeatOf(store).lease().orElseThrow().id;
        String node = redis.ask(vertx, "KEYS", "*node:" + id).get(0).toString(UTF_8);
        Callable<Long> readyAt = () -> redis.ask(vertx, "HGET", node, "readyAt").toLong();
        await().until(readyAt, time -> time == 0);

        store.drain();

        await().during(ofSeconds(2)).until(readyAt, time -> time == 1L << 53);
    }

    @Test
    void aQuietRoomLearnsAfterAReconnectThatRedisHasLostItsLastCommit() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "start").join();
        append(store, lease, 2, "confirmed").join();
        redis.ask(vertx, "RPOP", keyOf("commits"));
        redis.ask(vertx, "HSET", keyOf("room"), "number", 1);

        redis.ask(vertx, "CLIENT", "KILL", "TYPE", "normal");

        await().until(() -> !lease.isHeld(System.nanoTime()));
        assertThat(atLast(() -> store.offer(lease, 3, checkpoint(3, "parked")))).isEmpty();
        assertThat(contents(claim(store, ROOM))).containsExactly("parked");
    }

    @Test
    void aCommitWaitsForTheReplicasThatAreAskedFor() throws IOException {
        stop(store);
        minReplicas = 1;
        RoomStore node;
        Lease lease;
        try (RealRedis replica = new RealRedis("--replicaof", "127.0.0.1", "" + redis.port)) {
            node = startWithoutWaiting();
            lease = ((Here) atLast(() -> node.claim(ROOM, true, true))).lease();
            save(node, lease, 1, "start").join();
            append(node, lease, 2, "on both").join();
            assertThat(replica.ask(vertx, "LLEN", keyOf("commits")).toInteger()).isOne();
        }

        assertThatThrownBy(append(node, lease, 3, "on one")::join)
                .hasMessageContaining("0 of Redis's replicas confirm");
        assertThat(lease.isHeld(System.nanoTime())).isTrue();
    }

    @Test
    void aRoomOfTheReleaseIsTakenUpAndItsEntryThenHoldsNoNumberThatTheReleaseCouldRunItBy() {
        String entry = "{" + name + "}:room:" + ROOM;
        redis.ask(vertx, "HSET", entry, "fence", 5, "checkpoint", checkpoint(0, "of the release"));

        Here here = (Here) store.claim(ROOM, false, true).join();
        assertThat(contents(here)).containsExactly("of the release");
        assertThat(redis.ask(vertx, "HGET", entry, "fence")).hasToString("commits");
        Here afterACrash = claim(store, ROOM);
        assertThat(contents(afterACrash)).containsExactly("of the release");

        save(store, afterACrash.lease(), 1, "of today").join();
        await().until(() -> redis.ask(vertx, "HGET", entry, "checkpoint") == null);
        assertThat(contents(claim(store, ROOM))).containsExactly("of today");
    }

    @Test
    void aNodeOfTheReleaseIsGivenNoNewRoomAndIsNotShownThoseWhoseNamesItCannotRead() {
        Address lobby = new Address("game.lobby", "main");
        IntStream.range(0, 4).forEach(i -> claim(store, new Address("game", "own" + i)));
        RoomStore old = start();
        claim(old, new Address("game", "its own"));
        redis.ask(
                vertx, "HDEL", "{" + name + "}:node:" + heartbeatOf(old).lease().orElseThrow().id, "commits");

        assertThat(store.claim(new Address("game", "new"), true, false).join()).isInstanceOf(Here.class);

        store.count(claim(store, lobby).lease(), 3);
        await().until(() -> store.running().join().containsKey(lobby));
        assertThat(redis.ask(vertx, "HEXISTS", "{" + name + "}:listing", lobby.toString())
                        .toInteger())
                .isZero();
    }

    @Test
    void aReleasedRoomExpiresUnlessItIsClaimedAndASleepingOneDoesNot() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "start").join();
        store.release(lease).join();
        await().until(() -> redis.ask(vertx, "PTTL", keyOf("room")).toLong() > 0);

        store.sleep(claim(store, ROOM).lease(), Long.MAX_VALUE >> 12, checkpoint(1, "start"))
                .join();

        assertThat(List.of(keyOf("room"), "{" + name + "}:room:" + ROOM))
                .allMatch(key -> redis.ask(vertx, "PTTL", key).toLong() == -1);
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
        Peer stranger = peers.at(peers.url(), PeerHandshake.random());

        assertThatThrownBy(stranger.ask("same", body)::join).hasMessageContaining("hung up");
        assertThatThrownBy(stranger.dial(NettyLoop.shared(), ROOM, null, limits)::join)
                .hasMessageContaining("hung up");
        assertThat(accepted).isEmpty();
        assertThat(peers.at(peers.url(), peers.key()).ask("same", body).join()).isEqualTo(body);
        peers.stop();
    }

    @Test
    void changesOfTheFeedsStateFromManyNodesAllCountAndEachClosureRunsOnce() {
        List<RedisFeed> feeds =
                Stream.generate(() -> new RedisFeed(directory())).limit(3).toList();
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
        RedisFeed first = new RedisFeed(directory());
        RedisFeed second = new RedisFeed(directory());
        assertThat(first.beginPoll(ofMinutes(1))).isTrue();
        second.hurry();
        assertThat(second.beginPoll(ofMinutes(1))).isFalse();
        first.endPoll(ofMinutes(1));
        assertThat(second.beginPoll(ofMinutes(1))).isFalse();
        second.hurry();
        assertThat(second.beginPoll(ofMinutes(1))).isTrue();
    }
}
