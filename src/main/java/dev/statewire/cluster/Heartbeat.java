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

/** Keeps this server's {@link Term} alive from a thread and a connection of its own, and begins a new one after a lapse. */
final class Heartbeat {
    private static final Logger LOG = Logger.getLogger("dev.statewire.cluster");
    private static final int BEATS_PER_LEASE = 12;

    /** A term ends this much sooner here than in Redis, for clocks that run apart and for the handler that is running. */
    private static final double SAFE_SHARE = 0.85;

    /** How other nodes reach this one, and what it serves. */
    record Card(URI url, String key, Set<String> endpoints, IntSupplier connections) {}

    private final RedisLine line;
    private final Duration lease;
    private final Duration abandonAfter;
    private final Card card;
    private final RoomStore.Listener listener;
    private final LongConsumer onFeedRevision;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("statewire-heartbeat", true));

    final CompletableFuture<Term> first = new CompletableFuture<>();

    /** Null before the first. */
    private volatile @Nullable Term term;

    /** Null while Redis answers. */
    private volatile @Nullable String problem = "it has not answered yet";

    private volatile Set<String> nodes = Set.of();
    private volatile boolean draining;
    private boolean lapseTold;
    private boolean wasOut;

    Heartbeat(
            RedisLine line,
            Duration lease,
            Duration abandonAfter,
            Card card,
            RoomStore.Listener listener,
            LongConsumer onFeedRevision) {
        this.line = line;
        this.lease = lease;
        this.abandonAfter = abandonAfter;
        this.card = card;
        this.listener = listener;
        this.onFeedRevision = onFeedRevision;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A beat catches what it throws.
    void start() {
        thread.scheduleWithFixedDelay(this::beat, 0, lease.toNanos() / BEATS_PER_LEASE, NANOSECONDS);
    }

    /** Empty between terms. */
    Optional<Term> term() {
        return Optional.ofNullable(term).filter(last -> last.isHeld(System.nanoTime()));
    }

    boolean hasJoined() {
        return term != null;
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
            Term held = term().orElse(null);
            if (held != null) {
                renew(held);
            } else if (!draining) {
                renew(join());
            }
        } catch (RuntimeException e) {
            wasOut = true;
            failed(e);
        }
        if (hasJoined() && term().isEmpty()) {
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
    private Term join() {
        Term former = term;
        if (former != null) {
            tellLapse();
        }
        Term fresh = new Term(deadlineNs());
        call(
                "join",
                fresh,
                lease.toMillis(),
                former == null ? "" : former.id,
                card.url(),
                card.key(),
                former == null && !wasOut ? 0 : lease.toMillis());
        term = fresh;
        first.complete(fresh);
        lapseTold = false;
        LOG.infof("Joined the cluster as %s, at %s", fresh.id, card.url().getAuthority());
        return fresh;
    }

    private void renew(Term held) {
        long untilNs = deadlineNs();
        Response news = call(
                        "beat",
                        held,
                        lease.toMillis(),
                        abandonAfter.toMillis(),
                        card.connections().getAsInt())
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
        return System.nanoTime() + (long) (lease.toNanos() * SAFE_SHARE);
    }

    private Optional<Response> call(String operation, Term as, Object... arguments) {
        return line.call(
                        operation,
                        as.id,
                        Stream.concat(Stream.of(arguments), card.endpoints().stream())
                                .toArray())
                .join();
    }

    private void failed(RuntimeException failure) {
        String why = Causes.find(failure, TimeoutException.class).isPresent()
                ? "no answer in time"
                : Causes.describe(failure);
        if (RedisLine.says(failure, "LAPSED")) {
            term().ifPresent(Term::end);
        } else if (!why.equals(problem)) {
            problem = why;
            LOG.errorf("Redis cannot be used: %s", why);
        }
    }

    /** On its own thread, so that no new term can follow. */
    void drain() {
        draining = true;
        thread.execute(() -> tell("drain"));
    }

    CompletableFuture<Void> stop() {
        CompletableFuture<Void> left = CompletableFuture.runAsync(
                () -> {
                    tell("leave");
                    lapseTold = true;
                    term().ifPresent(Term::end);
                },
                thread);
        thread.shutdown();
        return left;
    }

    private void tell(String operation) {
        try {
            term().ifPresent(held -> line.call(operation, held.id).join());
        } catch (RuntimeException e) {
            failed(e);
        }
    }
}
