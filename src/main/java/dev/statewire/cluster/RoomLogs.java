package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.store.StoredRoom;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Calls {@code room.lua}: each room's checkpoint and commits, under keys of its own. */
final class RoomLogs {
    /**
     * @param stored null if there is nothing
     * @param endedAt the fence that last deleted a room of this name; 0 if none is known
     * @param setAside where a copy went that a node of release 0.1.0 has since replaced
     */
    record Opened(byte @Nullable [] stored, long endedAt, Optional<String> setAside) {}

    record Offered(boolean taken, Optional<String> setAside) {}

    private final ScriptConnection script;
    private final String cluster;
    private CompletableFuture<?> reading = CompletableFuture.allOf();

    RoomLogs(RedisClients clients, ClusterSettings settings, Duration timeout) {
        this.script = new ScriptConnection(clients, "room.lua", timeout, settings.minReplicas());
        this.cluster = settings.name();
    }

    /** A name can hold braces, so its hash stands for it in the tag. */
    private List<String> keys(Address address) {
        CRC32C hash = new CRC32C();
        hash.update(address.toString().getBytes(UTF_8));
        String prefix = "{" + cluster + ":" + Long.toHexString(hash.getValue()) + "}:";
        return List.of(prefix + "room:" + address, prefix + "commits:" + address, prefix + "set-aside:");
    }

    private String asideKey(RedisLease lease) {
        return keys(lease.address()).get(2) + lease.fence() + ":" + lease.address();
    }

    private Optional<String> aside(RedisLease lease, boolean happened) {
        return happened ? Optional.of("the Redis key " + asideKey(lease)) : Optional.empty();
    }

    private CompletableFuture<Optional<Response>> write(
            String operation, RedisLease lease, boolean mayPutAside, Object... more) {
        List<String> keys = new ArrayList<>(keys(lease.address()).subList(0, 2));
        if (mayPutAside) {
            keys.add(asideKey(lease));
        }
        List<Object> arguments = new ArrayList<>(List.of(operation, lease.fence()));
        arguments.addAll(List.of(more));
        return lease.endIfRefused(script.call(keys, arguments, true));
    }

    /** Ends every earlier lease. */
    CompletableFuture<Opened> open(RedisLease lease, long oldFence) {
        return write("open", lease, true, oldFence).thenCompose(reply -> {
            Response room = reply.orElseThrow();
            lease.confirmed.set(room.get(0).toLong());
            long endedAt = room.get(1).toLong();
            Optional<String> setAside = aside(lease, room.get(2).toInteger() == 1);
            long bytes = room.get(4).toLong();
            return room.get(3) == null && bytes > 0
                    ? read(lease, bytes).thenApply(stored -> new Opened(stored, endedAt, setAside))
                    : completedFuture(
                            new Opened(room.get(3) == null ? null : room.get(3).toBytes(), endedAt, setAside));
        });
    }

    /** One at a time, so that the node can see whether each fits before it has the next. */
    private synchronized CompletableFuture<byte[]> read(RedisLease lease, long bytes) {
        try {
            StoredRoom.requireReadable(bytes);
        } catch (IOException tooLarge) {
            return failedFuture(tooLarge);
        }
        CompletableFuture<byte[]> stored = reading.thenCompose(earlier -> lease.endIfRefused(
                        script.call(keys(lease.address()).subList(0, 2), List.of("read", lease.fence()), false)))
                .thenApply(reply -> reply.orElseThrow().toBytes());
        reading = stored.handle((read, failure) -> true);
        return stored;
    }

    CompletableFuture<Void> append(RedisLease lease, long number, byte[] commit) {
        return write("append", lease, false, number, commit)
                .thenRun(() -> lease.confirmed.accumulateAndGet(number, Math::max));
    }

    CompletableFuture<Void> save(RedisLease lease, long number, byte[] checkpoint) {
        return write("save", lease, false, number, checkpoint)
                .thenRun(() -> lease.confirmed.accumulateAndGet(number, Math::max));
    }

    /** Ends the lease unless Redis still has all that it confirmed. */
    CompletableFuture<?> verify(RedisLease lease) {
        List<?> arguments = List.of("verify", lease.fence(), lease.confirmed.get());
        return lease.endIfRefused(script.call(keys(lease.address()).subList(0, 2), arguments, false));
    }

    /** Unless a later lease has the room, or comes for it in time. */
    CompletableFuture<?> expire(Address address, long fence, Duration after) {
        return script.call(keys(address).subList(0, 2), List.of("expire", fence, after.toMillis()), false);
    }

    CompletableFuture<?> delete(RedisLease lease) {
        return write("delete", lease, false);
    }

    CompletableFuture<String> setAside(RedisLease lease) {
        return write("delete", lease, true, (Object) Objects.requireNonNullElse(lease.oldCheckpoint, new byte[0]))
                .thenApply(gone -> aside(lease, true).orElseThrow());
    }

    CompletableFuture<Offered> offer(RedisLease lapsed, long number, byte[] checkpoint) {
        return write("offer", lapsed, true, lapsed.confirmed.get(), number, checkpoint)
                .thenApply(Optional::orElseThrow)
                .thenApply(reply -> new Offered(
                        reply.get(0).toInteger() == 1,
                        aside(lapsed, reply.get(1).toInteger() == 1)));
    }
}
