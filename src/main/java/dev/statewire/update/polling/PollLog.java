package dev.statewire.update.polling;

import dev.statewire.internal.Text;
import dev.statewire.update.AppState;
import dev.statewire.update.Outcome;
import dev.statewire.update.Release;
import dev.statewire.update.fetch.FeedUrl;
import dev.statewire.update.polling.FeedStatus.Poll;
import dev.statewire.update.signature.Version;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Tells what each poll found: in the log, the metrics and {@link FeedStatus}. Safe for any thread. */
@Singleton
public final class PollLog {
    private static final Logger LOG = Logger.getLogger("dev.statewire.update");

    private static final int RECENT_POLLS = 50;

    private final MeterRegistry metrics;
    private final Map<String, Poll> lastByOutcome = new HashMap<>();
    private final Map<String, Long> invalidByReason = new TreeMap<>();

    private volatile @Nullable FeedUrl url;
    private volatile @Nullable Release accepted;
    private volatile @Nullable String saveError;
    private final Deque<Poll> recent = new ArrayDeque<>();
    private int consecutiveFailures;
    private long lastSuccessSeconds;

    PollLog(MeterRegistry metrics, AppState state) {
        this.metrics = metrics;
        for (Outcome.Reason reason : Outcome.Reason.values()) {
            invalidByReason.put(name(reason), 0L);
        }
        Gauge.builder("statewire.feed.invalid.packages", () -> state.info().countInvalidPackages())
                .register(metrics);
        Gauge.builder("statewire.feed.consecutive.failures", () -> status().consecutiveFailures())
                .register(metrics);
        Gauge.builder("statewire.feed.last.success.timestamp.seconds", this::lastSuccessSeconds)
                .register(metrics);
        Gauge.builder("statewire.feed.unsaved", () -> saveError == null ? 0 : 1).register(metrics);
    }

    void following(FeedUrl feed) {
        url = feed;
    }

    void restore(@Nullable Release stored) {
        accepted = stored;
    }

    /** The package behind the current version; null before the first. */
    @Nullable
    Release accepted() {
        return accepted;
    }

    /** @param error null once a save has worked */
    void saved(@Nullable String error) {
        if (error != null && !error.equals(saveError)) {
            LOG.errorf("The state could not be saved, and is tried again at each poll: %s", error);
        }
        saveError = error;
    }

    public Poll add(Outcome outcome) {
        Poll poll = describe(outcome);
        Poll previous = remember(outcome, poll);
        String reason = Objects.requireNonNullElse(poll.reason(), "none");
        metrics.counter("statewire.feed.polls", "outcome", poll.outcome(), "reason", reason)
                .increment();
        if (outcome instanceof Outcome.Accepted) {
            LOG.info(poll.detail());
        } else if (poll.reason() != null && !isIgnoredAgain(poll, previous)) {
            LOG.warnf("Feed poll %s (%s): %s", poll.outcome(), reason, poll.detail());
        } else if (previous != null && previous.outcome().equals("failed")) {
            LOG.info("The feed answers again");
        }
        return poll;
    }

    private static boolean isIgnoredAgain(Poll poll, @Nullable Poll previous) {
        return poll.outcome().equals("ignored")
                && previous != null
                && previous.detail().equals(poll.detail());
    }

    private synchronized @Nullable Poll remember(Outcome outcome, Poll poll) {
        if (outcome instanceof Outcome.Accepted newer) {
            accepted = newer.release();
        } else if (outcome instanceof Outcome.Current current && !holdsVersionOf(current.release())) {
            accepted = current.release();
        } else if (outcome instanceof Outcome.Invalid invalid) {
            invalidByReason.merge(name(invalid.reason()), 1L, Long::sum);
        }
        if (outcome instanceof Outcome.Failed) {
            consecutiveFailures++;
        } else {
            consecutiveFailures = 0;
            lastSuccessSeconds = Instant.now().getEpochSecond();
        }
        lastByOutcome.put(poll.outcome(), poll);
        Poll previous = recent.peekFirst();
        recent.addFirst(poll);
        if (recent.size() > RECENT_POLLS) {
            recent.removeLast();
        }
        return previous;
    }

    private boolean holdsVersionOf(Release release) {
        Release held = accepted;
        return held != null && Version.compare(held.version(), release.version()) == 0;
    }

    private Poll describe(Outcome outcome) {
        String now = Instant.now().toString();
        if (outcome instanceof Outcome.Accepted newer) {
            Release release = newer.release();
            return new Poll(
                    now,
                    "accepted",
                    null,
                    "Accepted version " + release.version() + " of " + Text.quoted(release.product()) + ", signed by "
                            + release.keyFingerprint());
        } else if (outcome instanceof Outcome.Current current) {
            Release held = accepted;
            String version = "version " + current.release().version();
            return held != null
                            && holdsVersionOf(current.release())
                            && !held.bodyBase64().equals(current.release().bodyBase64())
                    ? new Poll(now, "ignored", "different_bytes", version + " was accepted with different bytes")
                    : new Poll(now, "current", null, version + " is the current version");
        } else if (outcome instanceof Outcome.Older older) {
            return new Poll(
                    now,
                    "ignored",
                    "older_version",
                    "version " + older.release().version() + " is older than " + older.currentVersion()
                            + ", and statewire.feed.allow-downgrade is off");
        } else if (outcome instanceof Outcome.Invalid invalid) {
            return new Poll(now, "invalid", name(invalid.reason()), invalid.detail());
        } else if (outcome instanceof Outcome.Failed failed) {
            return new Poll(now, "failed", name(failed.fault()), failed.detail());
        }
        return new Poll(now, "nothing_new", null, "the feed has nothing new");
    }

    /** About the size of {@code GET /api/feed}. */
    public long statusBytes() {
        Release held = accepted;
        return held == null ? 0 : held.bodyBase64().length();
    }

    synchronized List<Poll> recent() {
        return List.copyOf(recent);
    }

    synchronized FeedStatus status() {
        FeedUrl feed = url;
        return new FeedStatus(
                feed != null,
                feed == null ? null : feed.toString(),
                recent.peekFirst(),
                lastByOutcome.get("invalid"),
                lastByOutcome.get("ignored"),
                lastByOutcome.get("failed"),
                consecutiveFailures,
                new TreeMap<>(invalidByReason),
                accepted,
                saveError);
    }

    private synchronized long lastSuccessSeconds() {
        return lastSuccessSeconds;
    }

    private static String name(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }
}
