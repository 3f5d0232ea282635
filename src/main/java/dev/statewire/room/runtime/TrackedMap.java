package dev.statewire.room.runtime;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A map, in the order of its last puts, that tells a commit which of its entries have changed. */
public final class TrackedMap<K, V> {
    private final Map<K, V> entries = new LinkedHashMap<>(0);

    /** Each changed key, and whether it was there before; null unless the changes are ever taken. */
    private @Nullable Map<K, Boolean> changed;

    void put(K key, V value) {
        remove(key);
        entries.put(key, value);
        if (changed != null) {
            changed.put(key, changed.remove(key) != null);
        }
    }

    @Nullable
    V remove(K key) {
        V old = entries.remove(key);
        if (old != null && changed != null && Boolean.FALSE.equals(changed.putIfAbsent(key, true))) {
            changed.remove(key);
        }
        return old;
    }

    void clear() {
        List.copyOf(entries.keySet()).forEach(this::remove);
    }

    public @Nullable V get(K key) {
        return entries.get(key);
    }

    public boolean isEmpty() {
        return entries.isEmpty();
    }

    int size() {
        return entries.size();
    }

    /** A copy. */
    public List<V> values() {
        return List.copyOf(entries.values());
    }

    /** The keys that have been put or removed since the last call; at the first, all that are there. */
    public Set<K> takeChanged() {
        if (changed != null && changed.isEmpty()) {
            return Set.of();
        }
        Set<K> keys = changed == null ? new LinkedHashSet<>(entries.keySet()) : changed.keySet();
        changed = new LinkedHashMap<>(0);
        return keys;
    }
}
