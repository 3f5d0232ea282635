package dev.statewire.cluster;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.cluster.Directory.Keys;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.store.RoomStore;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.vertx.redis.client.Response;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps this server's {@link NodeLease} alive from a thread and a connection of its own, and begins a new one after a lapse. */
final class Heartbeat {
    private static final Logger LOG = Logger.getLogger("dev.statewire.cluster");
    private static final int BEATS_PER_LEASE = 12;

    /** At one beat. The script spreads its arguments on Lua's stack. */
    private static final int MAX_REHOMED = 2000;

    /** A lease ends this much sooner here than in Redis, for clocks that run apart and for the handler that is running. */
    private static final double SAFE_SHARE = 0.85;

    /** How other nodes reach this one, and what it serves. */
    record Advertisement(URI url, String key, Set<String> endpoints, IntSupplier connections) {}

    /**
     * What one beat has brought.
     *
     * @param orphans the last fence of each room that has lost its node, and that no other takes
     */
    record News(NodeLease lease, List<Address> due, long feedRevision, Map<Address, Long> orphans) {}

    private final Directory redis;
    private final Duration length;
    private final Duration abandonAfter;
    private final Advertisement advertised;
    private final RoomStore.Listener listener;
    private final Consumer<News> onNews;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("statewire-heartbeat", true));

    final CompletableFuture<NodeLease> first = new CompletableFuture<>();

    /** Null before the first. */
    private volatile @Nullable NodeLease lease;

    /** Null while Redis answers. */
    private volatile @Nullable String problem = "it has not answered yet";

    private volatile Set<String> nodes = Set.of();
    private volatile boolean draining;
    private boolean lapseTold;
    private boolean wasOut;

    /** What tells this Redis from one that has lost its data; empty before the first lease. */
    private String origin = "";

    Heartbeat(
            Directory redis,
            Duration length,
            Duration abandonAfter,
            Advertisement advertised,
            RoomStore.Listener listener,
            Consumer<News> onNews) {
        this.redis = redis;
        this.length = length;
        this.abandonAfter = abandonAfter;
        this.advertised = advertised;
        this.listener = listener;
        this.onNews = onNews;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A beat catches what it throws.
    void start() {
        thread.scheduleWithFixedDelay(this::beat, 0, length.toNanos() / BEATS_PER_LEASE, NANOSECONDS);
    }

    /** Empty between leases. */
    Optional<NodeLease> lease() {
        return Optional.ofNullable(lease).filter(last -> last.isHeld(System.nanoTime()));
    }

    boolean hasJoined() {
        return lease != null;
    }

    boolean isDraining() {
        return draining;
    }

    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    /** Their ids, at the last beat. */
    Set<String> nodes() {
        return nodes;
    }

    private void beat() {
        try {
            NodeLease held = lease().orElse(null);
            if (held != null) {
                renew(held);
            } else if (!draining) {
                renew(join());
            }
        } catch (RuntimeException e) {
            wasOut = true;
            failed(e);
        }
        if (hasJoined() && lease().isEmpty()) {
            tellLapse();
        }
    }

    private void tellLapse() {
        if (!lapseTold) {
            lapseTold = true;
            LOG.warn("This node's lease has lapsed. It serves no room until it has a new one");
            listener.onLapse();
        }
    }

    /** After a lapse or an outage it takes no other room for a lease's length, so that every node can first offer its own. */
    private NodeLease join() {
        NodeLease former = lease;
        if (former != null) {
            tellLapse();
        }
        NodeLease fresh = new NodeLease(deadlineNs());
        String formerId = former == null ? "" : former.id;
        origin = redis.call(
                        "join",
                        fresh.id,
                        new Keys().and("node:" + formerId, "origin"),
                        length.toMillis(),
                        formerId,
                        advertised.url(),
                        advertised.key(),
                        former == null && !wasOut ? 0 : length.toMillis(),
                        origin,
                        String.join(" ", nodes),
                        advertised.endpoints())
                .join()
                .orElseThrow()
                .toString();
        lease = fresh;
        first.complete(fresh);
        lapseTold = false;
        LOG.infof("Joined the cluster as %s, at %s", fresh.id, advertised.url());
        return fresh;
    }

    private void renew(NodeLease held) {
        List<Address> loose = exchange(held, Map.of());
        if (!loose.isEmpty()) {
            exchange(held, rehome(held, loose)); // Some of them are due here now.
        }
    }

    /** Gives the rooms that may need an owner. */
    private List<Address> exchange(NodeLease held, Map<Address, Long> orphans) {
        long untilNs = deadlineNs();
        Keys keys = new Keys().nodes(nodes).and("strays", "feed");
        advertised.endpoints().forEach(keys::endpoint);
        Response news = redis.call(
                        "beat",
                        held.id,
                        keys,
                        length.toMillis(),
                        advertised.connections().getAsInt(),
                        advertised.endpoints())
                .join()
                .orElseThrow();
        held.renew(untilNs);
        Set<String> before = nodes;
        nodes = news.get(0).stream().map(Response::toString).collect(Collectors.toUnmodifiableSet());
        before.stream().filter(node -> !nodes.contains(node)).forEach(listener::onGone);
        problem = null;
        List<Address> due = news.get(1).stream().map(Directory::addressOf).toList();
        onNews.accept(new News(held, due, news.get(2).toLong(), orphans));
        listener.onDue(due);
        return news.get(3).stream()
                .map(Directory::addressOf)
                .distinct()
                .limit(MAX_REHOMED)
                .toList();
    }

    private Map<Address, Long> rehome(NodeLease held, List<Address> rooms) {
        Keys keys = new Keys().nodes(nodes).and("strays");
        rooms.forEach(keys::room);
        return redis.call("rehome", held.id, keys, abandonAfter.toMillis(), rooms).join().orElseThrow().stream()
                .collect(Collectors.toMap(
                        orphan -> Directory.addressOf(orphan.get(0)),
                        orphan -> orphan.get(1).toLong()));
    }

    // From before the call, since Redis starts its count later.
    private long deadlineNs() {
        return System.nanoTime() + (long) (length.toNanos() * SAFE_SHARE);
    }

    private void failed(RuntimeException failure) {
        String why = Causes.describe(failure);
        if (ScriptConnection.says(failure, "LAPSED")) {
            lease().ifPresent(NodeLease::end);
        } else if (!why.equals(problem)) {
            problem = why;
            LOG.errorf("Redis cannot be used: %s", why);
        }
    }

    /** On its own thread, so that no new lease can follow. */
    void drain() {
        draining = true;
        thread.execute(() -> tell("drain"));
    }

    CompletableFuture<Void> stop() {
        CompletableFuture<Void> left = CompletableFuture.runAsync(
                () -> {
                    tell("leave");
                    lapseTold = true;
                    lease().ifPresent(NodeLease::end);
                },
                thread);
        thread.shutdown();
        return left;
    }

    private void tell(String operation) {
        try {
            lease().ifPresent(held -> redis.call(operation, held.id, new Keys()).join());
        } catch (RuntimeException e) {
            failed(e);
        }
    }
}
