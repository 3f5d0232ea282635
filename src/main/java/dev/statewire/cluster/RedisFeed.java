package dev.statewire.cluster;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Workers;
import dev.statewire.update.Info;
import dev.statewire.update.Release;
import dev.statewire.update.polling.SharedFeed;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The feed's state in Redis. Each heartbeat names its revision, so there is no subscription that could be lost. */
final class RedisFeed implements SharedFeed {
    private static final Logger LOG = Logger.getLogger("dev.statewire.cluster");

    /** How long a closure may take, and so how long a server that dies in one holds the others up. */
    private static final Duration TURN = Duration.ofSeconds(3);

    private static final long RETRY_NS = 5_000_000;

    private record Known(long revision, Info info, @Nullable Release release) {}

    private final Directory script;
    private final Executor refresher = Workers.bounded("statewire-feed-state", 1);
    private final AtomicBoolean refreshing = new AtomicBoolean();

    /** So that this server's callers wait here, and not at Redis. */
    private final ReentrantLock queue = new ReentrantLock(true);

    private volatile Known known = new Known(0, Info.INITIAL, null);
    private volatile @Nullable BiConsumer<Info, @Nullable Release> listener;
    private volatile String pollToken = "";

    RedisFeed(Directory script) {
        this.script = script;
    }

    @Override
    public void start(Info info, @Nullable Release release, BiConsumer<Info, @Nullable Release> listener) {
        known = new Known(info.equals(Info.INITIAL) ? 0 : 1, info, release);
        this.listener = listener;
        try {
            refresh();
        } catch (IllegalStateException e) {
            LOG.debug("The first heartbeat will bring the feed's state", e);
        }
    }

    void onRevision(long revision) {
        if (listener != null && revision != known.revision() && refreshing.compareAndSet(false, true)) {
            refresher.execute(() -> {
                try {
                    refresh();
                } catch (IllegalStateException e) {
                    LOG.debug("The next heartbeat will bring the feed's state", e);
                } finally {
                    refreshing.set(false);
                }
            });
        }
    }

    private void refresh() {
        Known own = known;
        Release release = own.release();
        adopt(call("offerFeed", own.revision(), Json.bytes(own.info()), release == null ? "" : Json.bytes(release)));
    }

    private synchronized void adopt(Optional<Response> reply) {
        Response state = reply.orElseThrow();
        if (state.get(0) != null
                && (state.get(0).toLong() > known.revision() || state.get(0).toLong() == 1)) {
            Info info = Objects.requireNonNullElse(read(state.get(1), Info.class), Info.INITIAL);
            known = new Known(state.get(0).toLong(), info, read(state.get(2), Release.class));
            Objects.requireNonNull(listener).accept(info, known.release());
        }
    }

    private static <T> @Nullable T read(@Nullable Response json, Class<T> type) {
        try {
            return json == null || json.toBytes().length == 0
                    ? null
                    : Json.mapper().readValue(json.toBytes(), type);
        } catch (IOException e) {
            throw new IllegalStateException("the feed's state in Redis is damaged: " + Json.problem(e), e);
        }
    }

    @Override
    public Info mapInfo(UnaryOperator<Info> change) {
        return inTurn(token -> {
            Info before = known.info();
            Info after = change.apply(before);
            if (!after.equals(before)) {
                adopt(call("writeFeed", token, "info", Json.bytes(after)));
            }
            return after;
        });
    }

    @Override
    public void accept(Release release) {
        inTurn(token -> {
            adopt(call("writeFeed", token, "release", Json.bytes(release)));
            return release;
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A turn that is not ended expires.
    private <T> T inTurn(Function<String, T> work) {
        String token = UUID.randomUUID().toString();
        queue.lock();
        try {
            long untilNs = System.nanoTime() + 2 * TURN.toNanos();
            while (call("takeTurn", "state", token, TURN.toMillis()).isEmpty()) {
                if (System.nanoTime() > untilNs) {
                    throw new IllegalStateException("other servers keep the feed's state locked");
                }
                LockSupport.parkNanos(RETRY_NS);
            }
            refresh();
            return work.apply(token);
        } finally {
            script.call("endTurn", "", keys(), "state", token, 0);
            queue.unlock();
        }
    }

    @Override
    public boolean beginPoll(Duration atMost) {
        pollToken = UUID.randomUUID().toString();
        return call("takeTurn", "poll", pollToken, atMost.toMillis()).isPresent();
    }

    @Override
    public void endPoll(Duration pause) {
        call("endTurn", "poll", pollToken, pause.toMillis());
    }

    @Override
    public void hurry() {
        call("endTurn", "poll", "pause", 0);
    }

    private static Directory.Keys keys() {
        return new Directory.Keys().and("feed", "turn:state", "turn:poll");
    }

    private Optional<Response> call(String operation, Object... arguments) {
        try {
            return script.call(operation, "", keys(), arguments).join();
        } catch (CompletionException e) {
            throw new IllegalStateException(
                    ScriptConnection.says(e, "FENCED")
                            ? "the change took longer than " + TURN.toSeconds() + " s, and was not made"
                            : "Redis cannot be used: " + Causes.describe(e),
                    e);
        }
    }
}
