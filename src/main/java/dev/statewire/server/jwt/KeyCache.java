package dev.statewire.server.jwt;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.internal.Workers;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The last keys that their source gave. They are fetched again when they are stale, or when a token fits none of them; and they
 * stay in use for as long as that fails. Safe for any thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each fetch handles both of its outcomes.
final class KeyCache {
    private static final Logger LOG = Logger.getLogger("dev.statewire.server.jwt");

    /** Those who wait for a fetch hold their requests, and anyone can make up a key's name. */
    private static final int MAX_WAITING = 64;

    /** Where keys come from. It may block. */
    interface Source {
        KeySet fetch() throws IOException;
    }

    /**
     * @param pause the least time between two fetches
     * @param patience how long a token waits for stale keys to be replaced
     * @param timeout after which no token waits for a fetch, and the next may begin. Its keys still count if they come.
     * @param longestLife of keys, whatever their source says
     */
    record Timing(Duration pause, Duration patience, Duration timeout, Duration longestLife) {}

    private final String name;
    private final Source source;
    private final Timing timing;
    private final Semaphore waiting = new Semaphore(MAX_WAITING);

    private @Nullable KeySet keys;
    private long staleNs;

    /** How many fetches have begun, and which of them gave the keys. */
    private long fetches;

    private long keysOfFetch;
    private long nextFetchNs = System.nanoTime();

    /** Why the last fetch failed; null if it did not. */
    private @Nullable String problem;

    /** The fetch that has yet to begin, and the one that is under way. */
    private @Nullable CompletableFuture<KeySet> planned;

    private @Nullable CompletableFuture<KeySet> running;

    /** @param name of the source, for the log */
    KeyCache(String name, Source source, Timing timing) {
        this.name = name;
        this.source = source;
        this.timing = timing;
    }

    /** Fails only if there have never been any. */
    synchronized CompletableFuture<KeySet> current() {
        KeySet last = keys;
        if (last != null && System.nanoTime() - staleNs < 0) {
            return completedFuture(last);
        }
        CompletableFuture<KeySet> next = waitFor(running != null ? running : plan());
        if (last == null) {
            return next;
        }
        return problem != null
                ? completedFuture(last)
                : next.exceptionally(failure -> last)
                        .completeOnTimeout(last, timing.patience().toMillis(), MILLISECONDS);
    }

    /** As the source has them after this call. Only those can show that a token's key does not exist. */
    synchronized CompletableFuture<KeySet> latest() {
        return waitFor(plan());
    }

    private CompletableFuture<KeySet> waitFor(CompletableFuture<KeySet> fetch) {
        return waiting.tryAcquire()
                ? fetch.whenComplete((fetched, failure) -> waiting.release()).copy()
                : failedFuture(new IOException("too many tokens wait for the keys at " + name));
    }

    private CompletableFuture<KeySet> plan() {
        CompletableFuture<KeySet> next = planned;
        if (next == null) {
            next = new CompletableFuture<>();
            planned = next;
            if (running == null) {
                schedule();
            }
        }
        return next;
    }

    private void schedule() {
        CompletableFuture.delayedExecutor(Math.max(0, nextFetchNs - System.nanoTime()), NANOSECONDS, Workers.ELASTIC)
                .execute(this::fetch);
    }

    private void fetch() {
        CompletableFuture<KeySet> result;
        long number;
        synchronized (this) {
            number = ++fetches;
            result = requireNonNull(planned);
            running = result;
            planned = null;
            nextFetchNs = System.nanoTime() + timing.pause().toNanos();
        }
        CompletableFuture<KeySet> attempt = new CompletableFuture<>();
        attempt.orTimeout(timing.timeout().toMillis(), MILLISECONDS).whenComplete((fetched, failure) -> {
            String why = failure == null
                    ? null
                    : "the keys at " + name + " cannot be read: "
                            + (failure instanceof TimeoutException ? "no answer in time" : Causes.describe(failure));
            finish(why);
            if (why == null) {
                result.complete(fetched);
            } else {
                result.completeExceptionally(new IOException(why));
            }
        });
        try {
            KeySet fetched = source.fetch();
            keep(fetched, number);
            attempt.complete(fetched);
        } catch (IOException | RuntimeException e) {
            attempt.completeExceptionally(e);
        }
    }

    private synchronized void keep(KeySet fetched, long ofFetch) {
        if (ofFetch > keysOfFetch) {
            keysOfFetch = ofFetch;
            keys = fetched;
            Duration life = Objects.requireNonNullElse(fetched.life(), timing.longestLife());
            staleNs = System.nanoTime()
                    + Math.max(
                            timing.pause().toNanos(),
                            Collections.min(List.of(life, timing.longestLife())).toNanos());
        }
    }

    private synchronized void finish(@Nullable String why) {
        if (why != null && !why.equals(problem)) {
            LOG.warn(Text.escaped("Tokens: " + why
                    + (keys == null ? ". Clients are told to try again" : ". The last good ones stay in use")));
        } else if (why == null && problem != null) {
            LOG.infof("Tokens: the keys at %s can be read again", name);
        }
        problem = why;
        running = null;
        if (planned != null) {
            schedule();
        }
    }
}
