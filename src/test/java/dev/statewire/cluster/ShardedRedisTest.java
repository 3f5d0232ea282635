package dev.statewire.cluster;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.endpoint.Address;
import io.vertx.redis.client.RedisClientType;
import io.vertx.redis.client.RedisOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** On a Redis Cluster of three shards, which refuses a script that touches a key of another slot. */
class ShardedRedisTest extends RedisContract {
    private static final int SLOTS = 16_384;
    private static final List<RealRedis> shards = new ArrayList<>();

    @BeforeAll
    static void startShards() throws IOException {
        for (int i = 0; i < 3; i++) {
            RealRedis shard = new RealRedis("--cluster-enabled", "yes");
            shards.add(shard);
            Stream<Integer> slots =
                    IntStream.range(i * SLOTS / 3, (i + 1) * SLOTS / 3).boxed();
            shard.ask(
                    vertx,
                    "CLUSTER",
                    Stream.concat(Stream.of("ADDSLOTS"), slots).toArray());
            shard.ask(vertx, "CLUSTER", "MEET", "127.0.0.1", shards.get(0).port);
        }
        await().atMost(ofSeconds(30))
                .until(() -> shards.stream()
                        .allMatch(shard ->
                                shard.ask(vertx, "CLUSTER", "INFO").toString().contains("cluster_state:ok")));
    }

    @AfterAll
    static void stopShards() {
        shards.forEach(RealRedis::close);
    }

    @Override
    RedisOptions options() {
        return new RedisOptions()
                .setMaxWaitingHandlers(MAX_WAITING)
                .setType(RedisClientType.CLUSTER)
                .setEndpoints(shards.stream().map(RealRedis::url).toList());
    }

    @Override
    void wipe() {
        shards.forEach(shard -> shard.ask(vertx, "FLUSHALL"));
    }

    @Test
    void roomsSpreadOverTheShards() {
        IntStream.range(0, 60)
                .forEach(i -> save(
                                store,
                                claim(store, new Address("game", "{r}" + i)).lease(),
                                1,
                                "x")
                        .join());

        assertThat(shards)
                .allMatch(shard -> shard.ask(vertx, "KEYS", "{" + name + ":*").size() > 0);
    }
}
