package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.store.RoomStore;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Charges, and the store's usage, as {@code cluster.lua} takes and gives them. */
final class RedisCharges {
    private RedisCharges() {}

    static Map<String, Long> read(Response pairs) {
        Map<String, Long> charges = new LinkedHashMap<>();
        for (int i = 0; i < pairs.size(); i += 2) {
            charges.put(pairs.get(i).toString(UTF_8), pairs.get(i + 1).toLong());
        }
        return charges;
    }

    /** Each has the pairs of at most so many identities. */
    static List<List<Object>> batches(Map<String, Long> charges, int most) {
        List<List<Object>> batches = new ArrayList<>();
        charges.forEach((id, bytes) -> {
            if (batches.isEmpty() || batches.get(batches.size() - 1).size() == 2 * most) {
                batches.add(new ArrayList<>());
            }
            batches.get(batches.size() - 1).addAll(List.of(id, bytes));
        });
        return batches;
    }

    static RoomStore.Usage usage(Response reply) {
        long maxMemory = reply.get(2).toLong();
        return new RoomStore.Usage(
                reply.get(0).toLong(), reply.get(1).toLong(), maxMemory == 0 ? Long.MAX_VALUE : maxMemory);
    }
}
