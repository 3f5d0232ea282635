package dev.statewire.cluster;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.cluster.Directory.Keys;
import dev.statewire.endpoint.Address;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a node does for its rooms after each heartbeat: it lists them, and makes sure that Redis still has them. */
@SuppressWarnings("FutureReturnValueIgnored") // What fails is done again after a later beat.
final class Upkeep {
    /** The script spreads its arguments on Lua's stack. */
    private static final int MAX_COUNTS = 1000;

    final RecentSleepers sleepers = new RecentSleepers();

    private final Function<RecentSleepers.Copy, CompletableFuture<?>> offer;
    private final RedisClients clients;
    private final Directory directory;
    private final RoomLogs logs;
    private final Map<Address, RedisLease> leases = new ConcurrentHashMap<>();

    /** The rooms whose members have changed since they were listed. */
    private final Map<RedisLease, Integer> counts = new ConcurrentHashMap<>();

    /** The client, by its number, and the lease under which every room was seen whole; null if that is yet to be found out. */
    private volatile @Nullable List<?> verifiedFor;

    private CompletableFuture<?> verifying = CompletableFuture.allOf();

    Upkeep(
            RedisClients clients,
            Directory directory,
            RoomLogs logs,
            Function<RecentSleepers.Copy, CompletableFuture<?>> offer) {
        this.offer = offer;
        this.clients = clients;
        this.directory = directory;
        this.logs = logs;
    }

    void add(RedisLease lease) {
        leases.put(lease.address(), lease);
        sleepers.forget(lease.address());
    }

    void remove(RedisLease lease) {
        lease.end();
        leases.remove(lease.address(), lease);
    }

    void count(RedisLease lease, int members) {
        counts.put(lease, members);
    }

    /**
     * On the heartbeat's thread.
     *
     * @param due one of them that runs here already may have been replaced by a later copy
     * @param onLapse hears that leases have ended
     */
    void run(NodeLease node, List<Address> due, Runnable onLapse) {
        verify(due.stream().map(leases::get).filter(Objects::nonNull), onLapse);
        list(node);
        sleepers.trim();
        List<?> now = List.of(clients.replaced(), node.id);
        if (!now.equals(verifiedFor) && verifying.isDone()) {
            verifiedFor = now;
            verifying = CompletableFuture.allOf(Stream.concat(
                            Stream.of(verify(leases.values().stream(), onLapse)),
                            sleepers.all().stream().map(this::verify))
                    .toArray(CompletableFuture<?>[]::new));
        }
    }

    /** The store drops the offer if the room has merely been woken since. */
    private CompletableFuture<?> verify(RecentSleepers.Copy copy) {
        return logs.verify(copy.lease())
                .thenRun(() -> {})
                .exceptionallyCompose(failure -> ScriptConnection.says(failure, "FENCED")
                        ? offer.apply(copy).thenRun(() -> sleepers.forget(copy))
                        : failedFuture(failure))
                .whenComplete((whole, failure) -> {
                    if (failure != null) {
                        verifiedFor = null;
                    }
                });
    }

    /** A room that writes finds out by itself, but a quiet one would not. */
    private CompletableFuture<?> verify(Stream<RedisLease> some, Runnable onLapse) {
        List<RedisLease> all = some.toList();
        long nowNs = System.nanoTime();
        all.stream().filter(lease -> !lease.isHeld(nowNs)).forEach(this::remove);
        return CompletableFuture.allOf(all.stream()
                        .filter(lease -> lease.isHeld(nowNs))
                        .map(logs::verify)
                        .toArray(CompletableFuture<?>[]::new))
                .whenComplete((whole, failure) -> {
                    if (failure != null) {
                        verifiedFor = null;
                        onLapse.run();
                    }
                });
    }

    private void list(NodeLease node) {
        long nowNs = System.nanoTime();
        List<Object> pairs = new ArrayList<>();
        for (Iterator<RedisLease> changed = counts.keySet().iterator(); changed.hasNext(); ) {
            RedisLease lease = changed.next();
            Integer members = counts.remove(lease);
            if (members != null && lease.isHeld(nowNs)) {
                pairs.addAll(List.of(lease.address(), members));
            }
            if (pairs.size() == 2 * MAX_COUNTS || (!changed.hasNext() && !pairs.isEmpty())) {
                directory.call("count", node.id, new Keys().listings(), pairs);
                pairs.clear();
            }
        }
    }
}
