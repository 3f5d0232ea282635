package dev.statewire.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.statewire.cluster.Directory.Keys;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Text;
import dev.statewire.internal.Workers;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.Sleepers;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The store of a cluster. {@code cluster.lua} and {@code room.lua} have the rules; this is one node's side of them. */
@SuppressWarnings("FutureReturnValueIgnored") // Those calls only tidy up, or are made good by later ones.
final class RedisStore implements RoomStore {
    private static final Logger LOG = Logger.getLogger("dev.statewire.cluster");
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    /** The script spreads its arguments on Lua's stack. */
    private static final int MAX_IDS = 1000;

    private final Directory directory;
    private final Directory heartbeatDirectory;
    private final RoomLogs logs;
    private final Upkeep upkeep;
    private final RedisSecret secret;
    private final ClusterSettings settings;
    private final Duration abandonAfter;
    private final Peers peers;
    private final LongConsumer onFeedRevision;
    private final Executor executor =
            Workers.bounded("statewire-checkpoint", Runtime.getRuntime().availableProcessors());

    /** Null until the first start. */
    private volatile @Nullable Heartbeat heartbeat;

    RedisStore(
            RedisClients redis,
            ClusterSettings settings,
            Duration abandonAfter,
            Peers peers,
            LongConsumer onFeedRevision) {
        this.directory = new Directory(redis, settings, TIMEOUT);
        this.heartbeatDirectory =
                new Directory(redis, settings, settings.lease().dividedBy(2));
        this.logs = new RoomLogs(redis, settings, TIMEOUT);
        this.upkeep = new Upkeep(redis, directory, logs, this::offerSleeper);
        this.secret = new RedisSecret(directory);
        this.settings = settings;
        this.abandonAfter = abandonAfter;
        this.peers = peers;
        this.onFeedRevision = onFeedRevision;
    }

    Optional<Heartbeat> heartbeat() {
        return Optional.ofNullable(heartbeat);
    }

    @Override
    public List<Address> start(Set<String> endpoints, Listener listener) {
        Heartbeat.Advertisement advertised =
                new Heartbeat.Advertisement(peers.url(), peers.key(), endpoints, peers::connections);
        Heartbeat started =
                new Heartbeat(heartbeatDirectory, settings.lease(), abandonAfter, advertised, listener, news -> {
                    onFeedRevision.accept(news.feedRevision());
                    secret.keepUp();
                    news.orphans().forEach((address, fence) -> logs.expire(address, fence, abandonAfter));
                    upkeep.run(news.lease(), news.due(), listener::onLapse);
                });
        heartbeat = started;
        peers.admitWhile(() -> !started.isDraining() && started.lease().isPresent());
        peers.answerCalls(listener::onCall);
        started.start();
        return List.of();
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

    /** For a call that may choose among the nodes. */
    private Keys allNodes() {
        return new Keys().nodes(heartbeat().map(Heartbeat::nodes).orElseGet(Set::of));
    }

    @Override
    public CompletableFuture<Place> claim(Address address, boolean create, boolean here) {
        Keys keys = allNodes()
                .room(address)
                .seats(address, List.of())
                .charges(address)
                .and("gone:" + address);
        return whileLeased(node -> directory
                .call("claim", node.id, keys, address, create, here)
                .thenCompose(reply -> {
                    Response place = reply.orElseThrow();
                    return switch (place.get(0).toString()) {
                        case "here" ->
                            open(new RedisLease(node, address, place.get(1).toLong()), place, create);
                        case "elsewhere" ->
                            completedFuture(new Elsewhere(
                                    place.get(1).toString(), peerAt(place), call -> peers.call(peerAt(place), call)));
                        default -> completedFuture(new Nowhere());
                    };
                }));
    }

    private CompletableFuture<Place> open(RedisLease lease, Response entry, boolean create) {
        long previousFence = entry.get(2).toLong();
        return logs.open(lease, entry.get(5).toLong()).thenCompose(room -> {
            room.setAside().ifPresent(where -> reportTwoCopies(lease.address(), where));
            // Its last node died between deleting it and taking its entry away.
            boolean wasDeleted = room.stored() == null && previousFence > 0 && room.endedAt() >= previousFence;
            if (wasDeleted && !create) {
                return delete(lease).thenApply(gone -> new Nowhere());
            }
            lease.oldCheckpoint = entry.get(6) == null ? null : entry.get(6).toBytes();
            upkeep.add(lease);
            byte[] stored = room.stored() != null || wasDeleted ? room.stored() : lease.oldCheckpoint;
            return completedFuture(new Here(
                    lease,
                    stored,
                    entry.get(3).toInteger() == 1,
                    entry.get(4).toLong(),
                    RedisCharges.read(entry.get(7))));
        });
    }

    private Peer peerAt(Response place) {
        return peers.at(URI.create(place.get(2).toString()), place.get(3).toString());
    }

    /** The other node that has, or would get, this room; empty if that is this one. */
    CompletableFuture<Optional<Peer>> locate(Address address, @Nullable String id) {
        String seeker = Objects.requireNonNullElse(id, "");
        Keys keys = allNodes().room(address).seats(address, List.of(seeker)).and("promised:" + address);
        return whileLeased(node -> directory
                .call("locate", node.id, keys, address, seeker)
                .thenApply(
                        reply -> reply.filter(place -> !place.get(1).toString().equals(node.id))
                                .map(this::peerAt)));
    }

    /** Every room that runs, with its members at its node's last heartbeat. */
    CompletableFuture<List<Cluster.Listed>> list() {
        return whileLeased(node -> directory
                .call("list", node.id, new Keys().listings())
                .thenApplyAsync(
                        reply -> {
                            Response pairs = reply.orElseThrow();
                            return IntStream.range(0, pairs.size() / 2)
                                    .mapToObj(i -> {
                                        String[] value =
                                                pairs.get(2 * i + 1).toString().split(" ", 2);
                                        return new Cluster.Listed(
                                                Directory.addressOf(pairs.get(2 * i)),
                                                Integer.parseInt(value[0]),
                                                value[1]);
                                    })
                                    .toList();
                        },
                        executor));
    }

    @Override
    public CompletableFuture<Optional<String>> offer(Lease lapsed, long number, byte[] checkpoint) {
        RedisLease lease = (RedisLease) lapsed;
        upkeep.remove(lease);
        if (!lease.nodeLease.lastedUntil(System.nanoTime() - RedisLease.MAX_PARKED_NS)) {
            return completedFuture(Optional.empty());
        }
        Address address = lease.address();
        return whileLeased(node -> logs.offer(lease, number, checkpoint)
                .thenCompose(offered -> !offered.taken()
                        ? completedFuture(offered.setAside())
                        : directory
                                .call(
                                        "rehouse",
                                        node.id,
                                        allNodes().room(address),
                                        address,
                                        lease.fence(),
                                        abandonAfter.toMillis())
                                .thenApply(housed -> offered.setAside())));
    }

    @Override
    public CompletableFuture<Optional<Address>> match(Seeker seeker) {
        String name = Objects.requireNonNullElse(seeker.newName(), "");
        Keys keys = allNodes()
                .room(new Address(seeker.endpoint(), seeker.newName()))
                .seats(seeker.endpoint(), seeker.pool(), List.of(seeker.id()));
        return whileLeased(node -> directory
                .call(
                        "match",
                        node.id,
                        keys,
                        seeker.endpoint(),
                        seeker.pool(),
                        seeker.id(),
                        seeker.seats(),
                        name,
                        seeker.here(),
                        seeker.barred())
                .thenApply(reply -> reply.map(Directory::addressOf)));
    }

    /** The owner checks each seat itself, and reports again then. */
    @Override
    public void seat(Lease lease, Collection<String> ids, boolean seated, int free) {
        inBatches(ids, some -> tell("seat", lease, new Keys().seats(lease.address(), some), seated, free, some));
    }

    /** There is one, though there are no ids. */
    private static void inBatches(Collection<String> ids, Consumer<List<String>> action) {
        List<String> all = List.copyOf(ids);
        for (int from = 0; from == 0 || from < all.size(); from += MAX_IDS) {
            action.accept(all.subList(from, Math.min(all.size(), from + MAX_IDS)));
        }
    }

    @Override
    public void track(Lease lease, Collection<String> identities, boolean present) {
        if (!identities.isEmpty()) {
            inBatches(identities, some -> tell("track", lease, new Keys().identities(some), present, some));
        }
    }

    @Override
    public CompletableFuture<List<Address>> roomsOf(String identity) {
        return whileLeased(node -> directory
                .call("roomsOf", node.id, new Keys().identities(List.of(identity)), identity)
                .thenApply(reply ->
                        reply.orElseThrow().stream().map(Directory::addressOf).toList()));
    }

    @Override
    public CompletableFuture<Map<Address, Integer>> running() {
        return list().thenApply(all ->
                all.stream().collect(Collectors.toMap(Cluster.Listed::address, Cluster.Listed::members)));
    }

    @Override
    public CompletableFuture<String> secret(String offered) {
        return secret.get(offered);
    }

    @Override
    public void count(Lease lease, int members) {
        upkeep.count((RedisLease) lease, members);
    }

    @Override
    public CompletableFuture<Void> save(Lease held, long number, byte[] checkpoint) {
        RedisLease lease = (RedisLease) held;
        return logs.save(lease, number, checkpoint).thenRun(() -> {
            if (lease.oldCheckpoint != null) {
                lease.oldCheckpoint = null;
                tell("upgraded", lease, new Keys());
            }
        });
    }

    @Override
    public CompletableFuture<Void> append(Lease lease, long number, byte[] commit) {
        return logs.append((RedisLease) lease, number, commit);
    }

    @Override
    public CompletableFuture<Void> charge(Lease lease, Map<String, Long> byIdentity) {
        return CompletableFuture.allOf(RedisCharges.batches(byIdentity, MAX_IDS).stream()
                .map(pairs -> tell("charge", lease, new Keys().charges(lease.address()), pairs))
                .toArray(CompletableFuture<?>[]::new));
    }

    @Override
    public CompletableFuture<Usage> usage(String identity) {
        return whileLeased(node -> directory
                .call("usage", node.id, new Keys().and("charged"), identity)
                .thenApply(reply -> RedisCharges.usage(reply.orElseThrow())));
    }

    @Override
    public CompletableFuture<Void> release(Lease lease) {
        logs.expire(lease.address(), lease.fence(), abandonAfter);
        return end("release", lease, new Keys(), abandonAfter.toMillis());
    }

    @Override
    public CompletableFuture<Void> sleep(Lease lease, long wakeAtMs, byte @Nullable [] checkpoint) {
        return end("sleep", lease, new Keys(), wakeAtMs)
                .thenRun(() -> Optional.ofNullable(checkpoint)
                        .ifPresent(copy -> upkeep.sleepers.add((RedisLease) lease, copy)));
    }

    @Override
    public Sleepers sleepers() {
        return new RedisSleepers(directory);
    }

    private CompletableFuture<?> offerSleeper(RecentSleepers.Copy copy) {
        return offer(copy.lease(), copy.lease().confirmed.get(), copy.checkpoint())
                .thenAccept(setAside ->
                        setAside.ifPresent(where -> reportTwoCopies(copy.lease().address(), where)));
    }

    private static void reportTwoCopies(Address room, String where) {
        LOG.error(Text.escaped(RoomStore.twoCopies(room, where)));
    }

    @Override
    public CompletableFuture<Void> delete(Lease lease) {
        return logs.delete((RedisLease) lease).thenCompose(gone -> forget(lease));
    }

    @Override
    public CompletableFuture<String> setAside(Lease lease) {
        return logs.setAside((RedisLease) lease)
                .thenCompose(where -> forget(lease).thenApply(gone -> where));
    }

    /** If this node's lease has lapsed meanwhile, the room's next owner finds it deleted. */
    private CompletableFuture<Void> forget(Lease lease) {
        Keys keys = new Keys()
                .seats(lease.address(), List.of())
                .charges(lease.address())
                .and("gone:" + lease.address());
        return end("forget", lease, keys)
                .exceptionallyCompose(failure ->
                        ScriptConnection.says(failure, "LAPSED") ? CompletableFuture.allOf() : failedFuture(failure));
    }

    private CompletableFuture<Void> end(String operation, Lease lease, Keys keys, Object... more) {
        return tell(operation, lease, keys, more).thenRun(() -> upkeep.remove((RedisLease) lease));
    }

    private CompletableFuture<?> tell(String operation, Lease held, Keys keys, Object... more) {
        RedisLease lease = (RedisLease) held;
        Object[] arguments = Stream.concat(Stream.of(lease.address(), lease.fence()), Stream.of(more))
                .toArray();
        return lease.endIfRefused(directory.call(operation, lease.nodeLease.id, keys.room(lease.address()), arguments));
    }
}
