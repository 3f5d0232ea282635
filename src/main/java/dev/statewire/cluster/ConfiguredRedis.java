package dev.statewire.cluster;

import static java.util.Objects.requireNonNull;

import io.quarkus.arc.Unremovable;
import io.quarkus.redis.client.RedisOptionsCustomizer;
import io.vertx.redis.client.RedisOptions;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/** Takes the options that Quarkus makes of {@code quarkus.redis.statewire}, whose own client cannot be replaced. */
@Singleton
@Unremovable
final class ConfiguredRedis implements RedisOptionsCustomizer {
    static final String CLIENT = "statewire";

    private volatile @Nullable RedisOptions options;

    @Override
    public void customize(String clientName, RedisOptions made) {
        if (clientName.equals(CLIENT)) {
            options = made;
        }
    }

    /** Once Quarkus has made its client. */
    RedisOptions options() {
        return requireNonNull(options);
    }
}
