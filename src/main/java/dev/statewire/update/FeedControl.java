package dev.statewire.update;

import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The feed, for an operator. */
@Singleton
@Internal
public final class FeedControl {
    /** What can be published to the mock. */
    @Internal
    public enum Kind {
        VALID,
        TAMPERED,
        OLDER
    }

    private final FeedService service;
    private final FeedJournal journal;

    /** Null outside {@code demo}. */
    private volatile @Nullable RemoteMock mock;

    private final AtomicLong lastPatch = new AtomicLong(2);

    FeedControl(FeedService service, FeedJournal journal) {
        this.service = service;
        this.journal = journal;
    }

    public FeedStatus status() {
        return journal.status();
    }

    /** Newest first. */
    public List<FeedStatus.Poll> recentPolls() {
        return journal.recent();
    }

    /** Cuts the pause before the next poll short; false if updates are off. */
    public boolean pollNow() {
        return service.pollNow();
    }

    void use(RemoteMock followed) {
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
