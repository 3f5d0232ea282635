package dev.statewire.update;

import dev.statewire.internal.Internal;
import dev.statewire.update.polling.SharedFeed;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Holds the {@link Info}. Safe for any thread: writers take the lock, and readers never wait. */
@ApplicationScoped
public class AppState implements App {
    private final ReentrantLock lock = new ReentrantLock();

    private final List<Runnable> watchers = new CopyOnWriteArrayList<>();

    /** Written only under the lock. */
    private volatile Info info = Info.INITIAL;

    /** Finds nothing new until a feed is set. */
    private volatile RemoteClient client = Optional::empty;

    /** Null on a single server. */
    private volatile @Nullable SharedFeed shared;

    /** The latest state. */
    public Info info() {
        return info;
    }

    /**
     * {@inheritDoc}
     *
     * <p>In a cluster it is atomic across all servers, and so waits for Redis: do not call it on a room's thread or an
     * event loop there. The lock is still held for the closure alone.
     *
     * @throws IllegalStateException if called from its own closure, whose result would overwrite the inner change; or
     *     if Redis does not confirm the change
     */
    @Override
    public Info mapInfo(UnaryOperator<Info> change) {
        if (lock.isHeldByCurrentThread()) {
            throw new IllegalStateException("mapInfo was called from inside mapInfo");
        }
        SharedFeed cluster = shared;
        return cluster == null
                ? replace(change, Runnable::run)
                : cluster.mapInfo(current -> locked(() -> checked(change, current)));
    }

    /** From now on, changes go through the cluster, and come back through {@link #adopt}. */
    @Internal
    public void share(SharedFeed cluster) {
        shared = cluster;
    }

    /** Takes the cluster's state as this server's. */
    @Internal
    public void adopt(Info latest, Executor watching) {
        replace(old -> latest, watching);
    }

    private Info replace(UnaryOperator<Info> change, Executor watching) {
        record Step(Info from, Info to) {}
        Step step = locked(() -> {
            Info before = info;
            info = checked(change, before);
            return new Step(before, info);
        });
        if (!step.to().equals(step.from())) {
            watchers.forEach(watching::execute);
        }
        return step.to();
    }

    private <T> T locked(Supplier<T> closure) {
        lock.lock();
        try {
            return closure.get();
        } finally {
            lock.unlock();
        }
    }

    private static Info checked(UnaryOperator<Info> change, Info current) {
        return Objects.requireNonNull(change.apply(current), "the closure returned null");
    }

    /** Runs after each change, outside the lock. It must be quick, and not throw. */
    public void onChange(Runnable watcher) {
        watchers.add(watcher);
    }

    @Override
    public RemoteClient client() {
        return client;
    }

    @Internal
    public void use(RemoteClient client) {
        this.client = client;
    }
}
