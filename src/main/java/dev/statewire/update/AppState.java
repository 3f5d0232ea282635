package dev.statewire.update;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;

/** Holds the {@link Info}. Safe for any thread: writers take the lock, and readers never wait. */
@ApplicationScoped
public class AppState implements App {
    private final ReentrantLock lock = new ReentrantLock();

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
        lock.lock();
        try {
            Info changed = Objects.requireNonNull(change.apply(info), "the closure returned null");
            info = changed;
            return changed;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public RemoteClient client() {
        return client;
    }

    void use(RemoteClient client) {
        this.client = client;
    }
}
