package dev.statewire.client.replica;

import dev.statewire.client.connection.EventQueue;
import dev.statewire.transport.Loop;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The entities that a client has spawned ahead, until the server claims them or their time is up. */
public final class Prespawns<E> {
    /** A lifetime of this or more has no end. */
    private static final Duration FOR_EVER = ChronoUnit.CENTURIES.getDuration();

    private final Loop loop;
    private final EventQueue events;
    private final Consumer<E> drop;
    private final Map<Long, E> byKey = new LinkedHashMap<>();
    private long lastKey;
    private Duration lifetime = Duration.ofSeconds(5);

    /** It is odd while the replica is synced, and rises when that or the lifetime changes, which voids each wait. */
    private long spell;

    /** @param lastKey differs from client to client, as the world may hold the keys of an earlier one with the same id */
    public Prespawns(Loop loop, EventQueue events, long lastKey, Consumer<E> drop) {
        this.lastKey = lastKey;
        this.loop = loop;
        this.events = events;
        this.drop = drop;
    }

    public synchronized E add(LongFunction<E> withId) {
        long key = ++lastKey;
        E entity = withId.apply(-key);
        byKey.put(key, entity);
        watch(key);
        return entity;
    }

    public synchronized @Nullable E take(long key) {
        return byKey.remove(key);
    }

    public synchronized void setSynced(boolean synced) {
        spell += (spell % 2 == 1) == synced ? 0 : 1;
        byKey.keySet().forEach(this::watch);
    }

    /** Those that are there begin it anew. */
    public synchronized void setLifetime(Duration next) {
        lifetime = next;
        spell += 2;
        byKey.keySet().forEach(this::watch);
    }

    private boolean areMortal() {
        return lifetime.compareTo(FOR_EVER) < 0;
    }

    private void watch(long key) {
        long started = spell;
        if (started % 2 == 1 && areMortal()) {
            loop.schedule(lifetime.toNanos(), () -> events.add(() -> expire(key, started)));
        }
    }

    private void expire(long key, long started) {
        E entity;
        synchronized (this) {
            entity = spell == started ? take(key) : null;
        }
        if (entity != null) {
            drop.accept(entity);
        }
    }

    /** Where the listeners run. */
    public void sessionLost() {
        dropUpTo(Long.MAX_VALUE);
    }

    /** From any thread. Those that are made after this call belong to the next session. */
    public void sessionClosed() {
        long last;
        synchronized (this) {
            last = lastKey;
        }
        loop.execute(() -> events.add(() -> dropUpTo(last)));
    }

    private void dropUpTo(long last) {
        List<E> gone = new ArrayList<>();
        synchronized (this) {
            byKey.entrySet().removeIf(entry -> areMortal() && entry.getKey() <= last && gone.add(entry.getValue()));
        }
        gone.forEach(drop);
    }
}
