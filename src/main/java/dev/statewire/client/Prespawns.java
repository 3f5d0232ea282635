package dev.statewire.client;

import dev.statewire.transport.Loop;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The entities that a client has spawned ahead, until the server claims them or their time is up. */
final class Prespawns {
    private static final long PATIENCE_NS = 5_000_000_000L;

    private final Loop loop;
    private final Events events;
    private final Consumer<ReplicaEntity> drop;
    private final Map<Long, ReplicaEntity> byKey = new LinkedHashMap<>();
    private long lastKey;

    /** Counts the changes of being synced, which is so while this is odd. A wait counts only if it saw none. */
    private long spell;

    Prespawns(Loop loop, Events events, Consumer<ReplicaEntity> drop) {
        this.loop = loop;
        this.events = events;
        this.drop = drop;
    }

    synchronized ReplicaEntity add() {
        long key = ++lastKey;
        ReplicaEntity entity = new ReplicaEntity(-key);
        byKey.put(key, entity);
        watch(key);
        return entity;
    }

    synchronized @Nullable ReplicaEntity take(long key) {
        return byKey.remove(key);
    }

    synchronized void setSynced(boolean synced) {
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
        ReplicaEntity entity;
        synchronized (this) {
            entity = spell == started ? take(key) : null;
        }
        if (entity != null) {
            drop.accept(entity);
        }
    }

    void dropAll() {
        List<ReplicaEntity> all;
        synchronized (this) {
            all = List.copyOf(byKey.values());
            byKey.clear();
        }
        all.forEach(drop);
    }
}
