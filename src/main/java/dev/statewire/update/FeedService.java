package dev.statewire.update;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Workers;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.Settings;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.tls.TlsConfigurationRegistry;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Executor;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Follows the configured feed from start-up to shutdown, and keeps the state on disk. Each accepted {@link Release}
 * is fired as a CDI event once it is saved, and the stored one at start-up.
 */
@Singleton
final class FeedService {
    private static final Logger LOG = Logger.getLogger(FeedService.class);

    private final AppState state;
    private final FeedJournal journal;
    private final Event<Release> releases;

    /** Null while updates are off. */
    private volatile @Nullable Follower follower;

    /** Null when nothing is stored. */
    private @Nullable StateFile file;

    private @Nullable Release announced;

    /** Null on a single server. */
    private volatile @Nullable SharedFeed shared;

    /** The release that the cluster was last known to have. */
    private volatile @Nullable Release inCluster;

    private Follower.Turns turns = Follower.Turns.ALWAYS;
    private StateFile.State saved = StateFile.State.INITIAL;

    FeedService(AppState state, FeedJournal journal, Event<Release> releases) {
        this.state = state;
        this.journal = journal;
        this.releases = releases;
    }

    void start(
            @Observes StartupEvent event,
            Settings settings,
            FeedSettings feeds,
            TlsConfigurationRegistry tls,
            SharedFeed.Source cluster) {
        if (settings.mode() != Settings.Mode.SERVE) {
            return;
        }
        Optional<Feed> feed = Feed.configured(state, feeds, tls);
        restore(settings.dataDir(), feed.isPresent() && cluster.feed().isEmpty());
        cluster.feed().ifPresent(found -> share(found, feeds.timeout()));
        announce();
        feed.ifPresentOrElse(this::follow, () -> LOG.info("Updates are off: statewire.feed.url is not set"));
    }

    private synchronized void restore(Path directory, boolean willWrite) {
        try {
            file = willWrite ? StateFile.lock(directory) : null;
            saved = StateFile.read(directory);
        } catch (IOException e) {
            release();
            throw new SettingException("statewire.data-dir", String.valueOf(e.getMessage()), e);
        }
        Info stored = saved.info();
        state.mapInfo(initial -> stored);
        journal.restore(saved.accepted());
    }

    private void share(SharedFeed cluster, Duration pollTimeout) {
        shared = cluster;
        turns = new SharedTurns(cluster, pollTimeout);
        state.share(cluster);
        // Watchers and observers may call mapInfo, and so cannot run inside the cluster's own change.
        Executor telling = Workers.bounded("statewire-feed-news", 1);
        cluster.start(state.info(), journal.accepted(), (info, release) -> {
            state.adopt(info, telling);
            if (!Objects.equals(release, inCluster)) {
                inCluster = release;
                journal.restore(release);
                telling.execute(this::announce);
            }
        });
    }

    void follow(Feed feed) {
        LOG.infof("Following %s from version %s", feed.url(), state.info().currentVersion());
        state.use(feed.client());
        announce();
        journal.following(feed.url());
        Follower started = new Follower(
                feed.updater()::process, this::afterPoll, new PollSchedule(feed.interval(), new Random()), turns);
        started.start();
        follower = started;
    }

    private void afterPoll(Outcome outcome) {
        journal.add(outcome);
        share();
        save();
        announce();
    }

    private void share() {
        SharedFeed cluster = shared;
        Release accepted = journal.accepted();
        if (cluster != null && accepted != null && !accepted.equals(inCluster)) {
            try {
                cluster.accept(accepted);
                journal.saved(null);
            } catch (IllegalStateException e) {
                journal.saved(Causes.describe(e));
            }
        }
    }

    private synchronized void announce() {
        Release accepted = journal.accepted();
        if (accepted != null && !accepted.equals(announced)) {
            announced = accepted;
            try {
                releases.fire(accepted);
            } catch (RuntimeException e) {
                LOG.error("An observer of releases failed", e);
            }
        }
    }

    private synchronized void save() {
        StateFile.State now = new StateFile.State(state.info(), journal.accepted());
        if (file == null || now.equals(saved)) {
            return;
        }
        try {
            file.write(now);
            saved = now;
            journal.saved(null);
        } catch (IOException e) {
            journal.saved(Causes.describe(e));
        }
    }

    boolean pollNow() {
        Follower current = follower;
        if (current != null) {
            current.pollNow();
        }
        return current != null;
    }

    boolean hasDied() {
        Follower current = follower;
        return current != null && current.hasDied();
    }

    void stop(@Observes ShutdownEvent event) {
        Follower current = follower;
        if (current != null) {
            current.close();
        }
        save();
        release();
    }

    private synchronized void release() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            LOG.warnf("Could not unlock the data directory: %s", Causes.describe(e));
        }
        file = null;
    }
}
