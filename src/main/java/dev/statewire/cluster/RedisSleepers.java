package dev.statewire.cluster;

import dev.statewire.cluster.Directory.Keys;
import dev.statewire.endpoint.Address;
import dev.statewire.store.Sleepers;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/** Reads the cluster's alarms, which takes no lease. A tie is a room's rank among those of its millisecond. */
record RedisSleepers(Directory directory) implements Sleepers {
    @Override
    public CompletableFuture<List<Sleeper>> after(String endpoint, Position position, int limit) {
        return ask("sleepers", endpoint, position.wakeAtMs(), position.tie(), limit)
                .thenApply(reply -> reply.orElseThrow().stream()
                        .map(room -> new Sleeper(
                                Directory.addressOf(room.get(0)),
                                new Position(room.get(1).toLong(), room.get(2).toLong())))
                        .toList());
    }

    @Override
    public CompletableFuture<Integer> count(String endpoint, int atMost) {
        return ask("countSleepers", endpoint)
                .thenApply(reply -> Math.min(atMost, reply.orElseThrow().toInteger()));
    }

    @Override
    public CompletableFuture<OptionalLong> wakeAtMs(Address address) {
        return ask("wakeAt", address.endpoint(), address)
                .thenApply(reply -> reply.stream().mapToLong(Response::toLong).findFirst());
    }

    private CompletableFuture<Optional<Response>> ask(String operation, String endpoint, Object... more) {
        return directory.call(operation, "", new Keys().endpoint(endpoint), endpoint, List.of(more));
    }
}
