package dev.statewire.update.polling;

import dev.statewire.internal.Json;
import dev.statewire.update.RemoteMock;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The feed, for an operator. */
@Singleton
public final class FeedControl {
    /** What can be published to the mock. */
    public enum Kind {
        VALID,
        TAMPERED,
        OLDER
    }

    private final FeedService service;
    private final PollLog polls;

    /** Null outside {@code demo}. */
    private volatile @Nullable RemoteMock mock;

    private final AtomicLong lastPatch = new AtomicLong(2);

    FeedControl(FeedService service, PollLog polls) {
        this.service = service;
        this.polls = polls;
    }

    public FeedStatus status() {
        return polls.status();
    }

    /** Newest first. */
    public List<FeedStatus.Poll> recentPolls() {
        return polls.recent();
    }

    /** Cuts the pause before the next poll short; false if updates are off. */
    public boolean pollNow() {
        return service.pollNow();
    }

    public void use(RemoteMock followed) {
        mock = followed;
    }

    /** Has the mock answer a poll with a package of this content. Throws if the mock is not the feed. */
    public void publishToMock(Kind kind, Map<String, ?> content) {
        RemoteMock feed = mock;
        if (feed == null) {
            throw new NoSuchElementException("the mock is not the feed");
        }
        long patch = kind == Kind.OLDER ? 1 : kind == Kind.VALID ? lastPatch.incrementAndGet() : lastPatch.get() + 1;
        feed.publish(
                Json.bytes(new TreeMap<>(Map.of("product", "demo", "version", "0.0." + patch, "content", content))),
                kind != Kind.TAMPERED);
    }
}
