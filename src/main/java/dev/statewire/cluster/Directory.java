package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Calls {@code cluster.lua}, with the keys that each call needs. */
final class Directory {
    /** Each further attempt is for keys that depend on what the one before found. */
    private static final int MAX_ATTEMPTS = 6;

    private final ScriptConnection script;
    private final String prefix;

    Directory(RedisClients clients, ClusterSettings settings, Duration timeout) {
        this.script = new ScriptConnection(clients, "cluster.lua", timeout, settings.minReplicas());
        this.prefix = "{" + settings.name() + "}:";
    }

    /** The names of some keys, without their prefix. */
    static final class Keys {
        private final Set<String> names = new LinkedHashSet<>();

        Keys and(String... more) {
            names.addAll(List.of(more));
            return this;
        }

        Keys nodes(Collection<String> ids) {
            ids.forEach(id -> and("node:" + id, "rooms:" + id, "due:" + id));
            return and("nodes", "awaited");
        }

        Keys endpoint(String name) {
            return and("homeless:" + name, "alarms:" + name);
        }

        Keys room(Address address) {
            return endpoint(address.endpoint()).and("room:" + address).listings();
        }

        Keys listings() {
            return and("listing", "companions");
        }

        Keys identities(Collection<String> identities) {
            identities.forEach(identity -> and("in:" + identity));
            return this;
        }

        Keys charges(Address address) {
            return and("charges:" + address, "charged");
        }

        Keys seats(Address room, Collection<String> ids) {
            return seats(room.endpoint(), room.pool(), ids);
        }

        Keys seats(String endpoint, String pool, Collection<String> ids) {
            ids.forEach(id -> and("seat:" + endpoint + "/" + id));
            String group = pool.isEmpty() ? endpoint : endpoint + "/" + pool;
            return and("vacant:" + group, "filling:" + group, "expected:" + endpoint, "expecting:" + endpoint);
        }
    }

    static Address addressOf(Response reply) {
        String[] parts = reply.toString(UTF_8).split("/", 2);
        return new Address(parts[0], parts[1]);
    }

    /** The calling node's own keys go without saying. An argument that is a collection stands for its items. */
    CompletableFuture<Optional<Response>> call(String operation, String node, Keys keys, Object... arguments) {
        List<Object> all = new ArrayList<>(List.of(operation, prefix, node));
        for (Object argument : arguments) {
            all.addAll(argument instanceof Collection<?> items ? items : List.of(argument));
        }
        // A replica that takes over without a new room's entry would not find the room.
        return attempt(keys.nodes(List.of(node)), all, operation.equals("claim"), MAX_ATTEMPTS);
    }

    private CompletableFuture<Optional<Response>> attempt(
            Keys keys, List<Object> arguments, boolean replicated, int left) {
        return script.call(keys.names.stream().map(prefix::concat).toList(), arguments, replicated)
                .exceptionallyCompose(failure -> left > 1
                                && failure instanceof ScriptConnection.Refused refused
                                && keys.names.addAll(refused.neededKeys)
                        ? attempt(keys, arguments, replicated, left - 1)
                        : failedFuture(failure));
    }
}
