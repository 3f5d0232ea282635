package dev.statewire.cluster;

import io.vertx.core.Vertx;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisClientType;
import io.vertx.redis.client.RedisOptions;
import org.jspecify.annotations.Nullable;

/**
 * A node's client of Redis. When one of its connections fails, the whole client is replaced: only that closes its sockets
 * for certain, and has Sentinel or the shards asked anew who is the primary. Safe for any thread.
 */
final class RedisClients {
    private final Vertx vertx;
    private final RedisOptions options;
    private @Nullable Redis current;
    private long replaced;

    RedisClients(Vertx vertx, RedisOptions options) {
        this.vertx = vertx;
        this.options = options;
    }

    synchronized Redis current() {
        if (current == null) {
            current = Redis.createClient(vertx, options);
        }
        return current;
    }

    synchronized boolean isCurrent(Redis client) {
        return client.equals(current);
    }

    /** Does nothing if it has been replaced already. */
    synchronized void replace(Redis failed) {
        if (isCurrent(failed)) {
            current = null;
            replaced++;
            failed.close();
        }
    }

    /** How often that has happened. Each time, Redis may have lost writes. */
    synchronized long replaced() {
        return replaced;
    }

    boolean isSharded() {
        return options.getType() == RedisClientType.CLUSTER;
    }

    /** Whether a new client could find another primary. */
    boolean canFailOver() {
        return options.getType() != RedisClientType.STANDALONE;
    }
}
