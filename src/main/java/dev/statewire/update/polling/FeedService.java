package dev.statewire.update.polling;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Workers;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.Settings;
import dev.statewire.update.AppState;
import dev.statewire.update.Info;
import dev.statewire.update.Outcome;
import dev.statewire.update.Release;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.tls.TlsConfigurationRegistry;
import jakarta.annotation.PreDestroy;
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
public final class FeedService {
    private static final Logger LOG = Logger.getLogger(FeedService.class);

    private final AppState state;
    private final PollLog polls;
    private final Event<Release> releases;

    /** Null while updates are off. */
    private volatile @Nullable Poller poller;

    /** Null when nothing is stored. */
    private @Nullable StateFile file;

    private @Nullable Release announced;

    /** Null on a single server. */
    private volatile @Nullable SharedFeed shared;

    /** The release that the cluster was last known to have. */
    private volatile @Nullable Release inCluster;

    private Poller.Turns turns = Poller.Turns.ALWAYS;
    private StateFile.State saved = StateFile.State.INITIAL;

    FeedService(AppState state, PollLog polls, Event<Release> releases) {
        this.state = state;
        this.polls = polls;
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
        cluster.feed().ifPresent(found -> joinCluster(found, feeds.timeout()));
        announce();
        feed.ifPresentOrElse(
                this::follow, () -> LOG.info("No feed of releases is followed: statewire.feed.url is not set"));
    }

    private synchronized void restore(Path directory, boolean willWrite) {
        try {
            file = willWrite ? StateFile.lock(directory) : null;
            saved = StateFile.read(directory);
        } catch (IOException e) {
            unlock();
            throw new SettingException("statewire.data-dir", String.valueOf(e.getMessage()), e);
        }
        Info stored = saved.info();
        state.mapInfo(initial -> stored);
        polls.restore(saved.accepted());
    }

    private void joinCluster(SharedFeed cluster, Duration pollTimeout) {
        shared = cluster;
        turns = new SharedTurns(cluster, pollTimeout);
        state.share(cluster);
        // Watchers and observers may call mapInfo, and so cannot run inside the cluster's own change.
        Executor telling = Workers.bounded("statewire-feed-news", 1);
        cluster.start(state.info(), polls.accepted(), (info, release) -> {
            state.adopt(info, telling);
            if (!Objects.equals(release, inCluster)) {
                inCluster = release;
                polls.restore(release);
                telling.execute(this::announce);
            }
        });
    }

    public void follow(Feed feed) {
        LOG.infof("Following %s from version %s", feed.url(), state.info().currentVersion());
        state.use(feed.client());
        announce();
        polls.following(feed.url());
        Poller started = new Poller(
                feed.updater()::process, this::afterPoll, new PollSchedule(feed.interval(), new Random()), turns);
        started.start();
        poller = started;
    }

    private void afterPoll(Outcome outcome) {
        polls.add(outcome);
        offerToCluster();
        save();
        announce();
    }

    private void offerToCluster() {
        SharedFeed cluster = shared;
        Release accepted = polls.accepted();
        if (cluster != null && accepted != null && !accepted.equals(inCluster)) {
            try {
                cluster.accept(accepted);
                polls.saved(null);
            } catch (IllegalStateException e) {
                polls.saved(Causes.describe(e));
            }
        }
    }

    private synchronized void announce() {
        Release accepted = polls.accepted();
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
        StateFile.State now = new StateFile.State(state.info(), polls.accepted());
        if (file == null || now.equals(saved)) {
            return;
        }
        try {
            file.write(now);
            saved = now;
            polls.saved(null);
        } catch (IOException e) {
            polls.saved(Causes.describe(e));
        }
    }

    boolean pollNow() {
        Poller current = poller;
        if (current != null) {
            current.pollNow();
        }
        return current != null;
    }

    boolean hasDied() {
        Poller current = poller;
        return current != null && current.hasDied();
    }

    void stop(@Observes ShutdownEvent event) {
        stopPolling();
        save();
        unlock();
    }

    /** A start that fails brings no such event, and in dev mode the next one needs the directory. */
    @PreDestroy
    void destroy() {
        stopPolling();
        unlock();
    }

    private void stopPolling() {
        Poller current = poller;
        poller = null;
        if (current != null) {
            current.close();
        }
    }

    private synchronized void unlock() {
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
