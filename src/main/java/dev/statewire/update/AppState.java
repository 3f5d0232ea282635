package dev.statewire.update;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;

/** Holds the {@link Info}. Safe for any thread: writers take the lock, and readers never wait. */
@ApplicationScoped
public class AppState implements App {
    private final ReentrantLock lock = new ReentrantLock();

    private final List<Runnable> watchers = new CopyOnWriteArrayList<>();

    /** Written only under the lock. */
    private volatile Info info = Info.INITIAL;

    /** Finds nothing new until a feed is set. */
    private volatile RemoteClient client = Optional::empty;

    /** The latest state. */
    public Info info() {
        return info;
    }

    /**
     * {@inheritDoc}
     *
     * @throws IllegalStateException if called from its own closure, whose result would overwrite the inner change
     */
    @Override
    public Info mapInfo(UnaryOperator<Info> change) {
        if (lock.isHeldByCurrentThread()) {
            throw new IllegalStateException("mapInfo was called from inside mapInfo");
        }
        Info before;
        Info changed;
        lock.lock();
        try {
            before = info;
            changed = Objects.requireNonNull(change.apply(before), "the closure returned null");
            info = changed;
        } finally {
            lock.unlock();
        }
        if (!changed.equals(before)) {
            watchers.forEach(Runnable::run);
        }
        return changed;
    }

    /** Runs after each change, outside the lock, on the thread that made it. It must be quick, and not throw. */
    public void onChange(Runnable watcher) {
        watchers.add(watcher);
    }

    @Override
    public RemoteClient client() {
        return client;
    }

    void use(RemoteClient client) {
        this.client = client;
    }
}
