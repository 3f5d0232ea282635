package dev.statewire.cluster;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.internal.Causes;
import dev.statewire.store.RoomStore;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.vertx.redis.client.Response;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeoutException;
import java.util.function.IntSupplier;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps this server's {@link NodeLease} alive from a thread and a connection of its own, and begins a new one after a lapse. */
final class Heartbeat {
    private static final Logger LOG = Logger.getLogger("dev.statewire.cluster");
    private static final int BEATS_PER_LEASE = 12;

    /** A lease ends this much sooner here than in Redis, for clocks that run apart and for the handler that is running. */
    private static final double SAFE_SHARE = 0.85;

    /** How other nodes reach this one, and what it serves. */
    record Advertisement(URI url, String key, Set<String> endpoints, IntSupplier connections) {}

    private final ScriptConnection redis;
    private final Duration length;
    private final Duration abandonAfter;
    private final Advertisement advertised;
    private final RoomStore.Listener listener;
    private final LongConsumer onFeedRevision;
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

    Heartbeat(
            ScriptConnection redis,
            Duration length,
            Duration abandonAfter,
            Advertisement advertised,
            RoomStore.Listener listener,
            LongConsumer onFeedRevision) {
        this.redis = redis;
        this.length = length;
        this.abandonAfter = abandonAfter;
        this.advertised = advertised;
        this.listener = listener;
        this.onFeedRevision = onFeedRevision;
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

    int nodes() {
        return nodes.size();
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

    /** After a lapse or an outage it takes no other room for a lease's length, so that every node can first take back its own. */
    private NodeLease join() {
        NodeLease former = lease;
        if (former != null) {
            tellLapse();
        }
        NodeLease fresh = new NodeLease(deadlineNs());
        call(
                "join",
                fresh,
                length.toMillis(),
                former == null ? "" : former.id,
                advertised.url(),
                advertised.key(),
                former == null && !wasOut ? 0 : length.toMillis());
        lease = fresh;
        first.complete(fresh);
        lapseTold = false;
        LOG.infof("Joined the cluster as %s, at %s", fresh.id, advertised.url().getAuthority());
        return fresh;
    }

    private void renew(NodeLease held) {
        long untilNs = deadlineNs();
        Response news = call(
                        "beat",
                        held,
                        length.toMillis(),
                        abandonAfter.toMillis(),
                        advertised.connections().getAsInt())
                .orElseThrow();
        held.renew(untilNs);
        Set<String> before = nodes;
        nodes = news.get(0).stream().map(Response::toString).collect(Collectors.toUnmodifiableSet());
        before.stream().filter(node -> !nodes.contains(node)).forEach(listener::onGone);
        problem = null;
        listener.onDue(news.get(1).stream().map(RedisStore::addressOf).toList());
        onFeedRevision.accept(news.get(2).toLong());
    }

    // From before the call, since Redis starts its count later.
    private long deadlineNs() {
        return System.nanoTime() + (long) (length.toNanos() * SAFE_SHARE);
    }

    private Optional<Response> call(String operation, NodeLease as, Object... arguments) {
        return redis.call(
                        operation,
                        as.id,
                        Stream.concat(Stream.of(arguments), advertised.endpoints().stream())
                                .toArray())
                .join();
    }

    private void failed(RuntimeException failure) {
        String why = Causes.find(failure, TimeoutException.class).isPresent()
                ? "no answer in time"
                : Causes.describe(failure);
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
            lease().ifPresent(held -> redis.call(operation, held.id).join());
        } catch (RuntimeException e) {
            failed(e);
        }
    }
}
