package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Workers;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Elsewhere;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.RoomStore.Nowhere;
import dev.statewire.store.RoomStore.Place;
import dev.statewire.store.RoomStore.Seeker;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The store of a cluster. {@code cluster.lua} has the rules; this is one node's side of them. */
final class RedisStore implements RoomStore {
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    /** Redis remembers for longer than this that a room has ended, so an ended one is never brought back. */
    private static final long MAX_PARKED_NS = Duration.ofMinutes(10).toNanos();

    /** The script spreads its arguments on Lua's stack. */
    private static final int MAX_IDS = 1000;

    private final ScriptConnection script;
    private final ScriptConnection heartbeatScript;
    private final ClusterSettings settings;
    private final Duration abandonAfter;
    private final Peers peers;
    private final LongConsumer onFeedRevision;
    private final Executor executor =
            Workers.bounded("statewire-checkpoint", Runtime.getRuntime().availableProcessors());

    /** Null until the first start. */
    private volatile @Nullable Heartbeat heartbeat;

    private static final class Held implements Lease {
        final NodeLease nodeLease;
        private final Address address;
        private final long fence;
        volatile boolean fenced;

        /** Numbers its saves, so that one which timed out cannot land on top of a later one. */
        final AtomicLong saves = new AtomicLong();

        Held(NodeLease nodeLease, Address address, long fence) {
            this.nodeLease = nodeLease;
            this.address = address;
            this.fence = fence;
        }

        @Override
        public Address address() {
            return address;
        }

        @Override
        public long fence() {
            return fence;
        }

        @Override
        public boolean isHeld(long nowNs) {
            return !fenced && nodeLease.isHeld(nowNs);
        }
    }

    RedisStore(Redis redis, ClusterSettings settings, Duration abandonAfter, Peers peers, LongConsumer onFeedRevision) {
        this.script = new ScriptConnection(redis, settings.name(), TIMEOUT);
        this.heartbeatScript =
                new ScriptConnection(redis, settings.name(), settings.lease().dividedBy(2));
        this.settings = settings;
        this.abandonAfter = abandonAfter;
        this.peers = peers;
        this.onFeedRevision = onFeedRevision;
    }

    static Address addressOf(Response reply) {
        String[] parts = reply.toString(UTF_8).split("/", 2);
        return new Address(parts[0], parts[1]);
    }

    Optional<Heartbeat> heartbeat() {
        return Optional.ofNullable(heartbeat);
    }

    @Override
    public void start(Set<String> endpoints, Listener listener) {
        Heartbeat.Advertisement advertised =
                new Heartbeat.Advertisement(peers.url(), peers.key(), endpoints, peers::connections);
        Heartbeat started =
                new Heartbeat(heartbeatScript, settings.lease(), abandonAfter, advertised, listener, onFeedRevision);
        heartbeat = started;
        peers.admitWhile(() -> !started.isDraining() && started.lease().isPresent());
        started.start();
    }

    @Override
    public void drain() {
        heartbeat().ifPresent(Heartbeat::drain);
    }

    @Override
    public CompletableFuture<Void> stop() {
        return heartbeat().map(Heartbeat::stop).orElseGet(CompletableFuture::allOf);
    }

    @Override
    public boolean saves() {
        return true;
    }

    @Override
    public Executor executor() {
        return executor;
    }

    private <T> CompletableFuture<T> whileLeased(Function<NodeLease, CompletableFuture<T>> work) {
        Heartbeat beating = heartbeat;
        if (beating != null && !beating.first.isDone()) { // So that an application can open rooms as it starts.
            return beating.first
                    .copy()
                    .orTimeout(TIMEOUT.toMillis(), MILLISECONDS)
                    .thenCompose(work);
        }
        return heartbeat()
                .flatMap(Heartbeat::lease)
                .map(work)
                .orElseGet(() -> failedFuture(new IOException("this node is out of touch with Redis")));
    }

    @Override
    public CompletableFuture<Place> claim(Address address, boolean create, boolean here) {
        return whileLeased(nodeLease -> script.call("claim", nodeLease.id, address, create, here)
                .thenApply(reply -> {
                    Response place = reply.orElseThrow();
                    return switch (place.get(0).toString()) {
                        case "here" ->
                            new Here(
                                    new Held(nodeLease, address, place.get(1).toLong()),
                                    place.get(3) == null ? null : place.get(3).toBytes(),
                                    place.get(2).toInteger() == 1);
                        case "elsewhere" -> new Elsewhere(place.get(1).toString(), peerAt(place));
                        default -> new Nowhere();
                    };
                }));
    }

    private static Peer peerAt(Response place) {
        return new Peer(URI.create(place.get(2).toString()), place.get(3).toString());
    }

    /** The other node that has, or would get, this room; empty if that is this one. */
    CompletableFuture<Optional<Peer>> locate(Address address, @Nullable String id) {
        return whileLeased(nodeLease -> script.call("locate", nodeLease.id, address, Objects.requireNonNullElse(id, ""))
                .thenApply(
                        reply -> reply.filter(place -> !place.get(1).toString().equals(nodeLease.id))
                                .map(RedisStore::peerAt)));
    }

    /** Every room that runs, with its members at its last checkpoint. */
    CompletableFuture<List<Cluster.Listed>> list() {
        return whileLeased(nodeLease -> script.call("list", nodeLease.id)
                .thenApplyAsync(
                        reply -> {
                            Response pairs = reply.orElseThrow();
                            return IntStream.range(0, pairs.size() / 2)
                                    .mapToObj(i -> {
                                        String[] value =
                                                pairs.get(2 * i + 1).toString().split(" ", 2);
                                        return new Cluster.Listed(
                                                addressOf(pairs.get(2 * i)), Integer.parseInt(value[0]), value[1]);
                                    })
                                    .toList();
                        },
                        executor));
    }

    @Override
    public CompletableFuture<Optional<Lease>> reclaim(Lease lapsed) {
        if (!((Held) lapsed).nodeLease.lastedUntil(System.nanoTime() - MAX_PARKED_NS)) {
            return completedFuture(Optional.empty());
        }
        return whileLeased(nodeLease -> script.call("reclaim", nodeLease.id, lapsed.address(), lapsed.fence())
                .thenApply(reply -> reply.map(fence -> new Held(nodeLease, lapsed.address(), fence.toLong()))));
    }

    @Override
    public CompletableFuture<Optional<Address>> match(Seeker seeker) {
        String name = Objects.requireNonNullElse(seeker.newName(), "");
        return whileLeased(nodeLease -> script.call(
                        "match", nodeLease.id, seeker.endpoint(), seeker.id(), seeker.seats(), name, seeker.here())
                .thenApply(reply -> reply.map(RedisStore::addressOf)));
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The owner checks each seat itself, and reports again then.
    public void seat(Lease lease, Collection<String> ids, boolean seated, int free) {
        List<String> all = List.copyOf(ids);
        for (int from = 0; from == 0 || from < all.size(); from += MAX_IDS) {
            List<String> some = all.subList(from, Math.min(all.size(), from + MAX_IDS));
            fenced(
                    "seat",
                    lease,
                    Stream.concat(Stream.of(seated, free), some.stream()).toArray());
        }
    }

    @Override
    public CompletableFuture<Void> save(Lease lease, byte[] checkpoint, int members) {
        return fenced("save", lease, ((Held) lease).saves.incrementAndGet(), members, checkpoint)
                .thenRun(() -> {});
    }

    @Override
    public CompletableFuture<Void> release(Lease lease) {
        return fenced("release", lease, abandonAfter.toMillis()).thenRun(() -> ((Held) lease).fenced = true);
    }

    @Override
    public CompletableFuture<Void> delete(Lease lease) {
        return fenced("delete", lease).thenRun(() -> ((Held) lease).fenced = true);
    }

    @Override
    public CompletableFuture<String> setAside(Lease lease) {
        return fenced("setAside", lease).thenApply(key -> {
            ((Held) lease).fenced = true;
            return "the Redis key " + key.orElseThrow().toString(UTF_8);
        });
    }

    /** Redis decides, whatever this node believes of the lease. */
    private CompletableFuture<Optional<Response>> fenced(String operation, Lease lease, Object... more) {
        Held held = (Held) lease;
        Object[] arguments = Stream.concat(Stream.of(lease.address(), lease.fence()), Stream.of(more))
                .toArray();
        return script.call(operation, held.nodeLease.id, arguments).whenComplete((reply, failure) -> {
            if (ScriptConnection.says(failure, "FENCED") || ScriptConnection.says(failure, "LAPSED")) {
                held.fenced = true;
            }
        });
    }
}
