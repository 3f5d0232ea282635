package dev.statewire.client.replica;

import dev.statewire.client.connection.EventQueue;
import dev.statewire.transport.Loop;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The entities that a client has spawned ahead, until the server claims them or their time is up. */
public final class Prespawns<E> {
    private static final long PATIENCE_NS = 5_000_000_000L;

    private final Loop loop;
    private final EventQueue events;
    private final Consumer<E> drop;
    private final Map<Long, E> byKey = new LinkedHashMap<>();
    private long lastKey;

    /** Counts the changes of being synced, which is so while this is odd. A wait counts only if it saw none. */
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

    private void watch(long key) {
        long started = spell;
        if (started % 2 == 1) {
            loop.schedule(PATIENCE_NS, () -> events.add(() -> expire(key, started)));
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

    public void dropAll() {
        List<E> all;
        synchronized (this) {
            all = List.copyOf(byKey.values());
            byKey.clear();
        }
        all.forEach(drop);
    }
}
