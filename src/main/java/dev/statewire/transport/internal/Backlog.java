package dev.statewire.transport.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What peers have begun and not finished, up to a total weight. Past that it makes room, where a plain limit would keep
 * newcomers out: among its oldest entries, it evicts the one whose source weighs most. Safe for any thread.
 */
public final class Backlog {
    /** Enough that one of them belongs to a source which floods. */
    private static final int MAX_CANDIDATES = 16;

    private final long limit;

    /** Those that weigh anything, oldest first. */
    private final Set<Entry> entries = new LinkedHashSet<>();

    private final Map<Object, Long> bySource = new HashMap<>();
    private long total;

    /** What evicted entries still hold: their threads have yet to let go. */
    private volatile long evictedWeight;

    public Backlog(long limit) {
        this.limit = limit;
    }

    /**
     * An entry that weighs nothing yet.
     *
     * @param source an address or an identity
     * @param evict must not block. It runs at most once, on any thread, and its owner must then bring the weight to 0.
     */
    public Entry entry(Object source, Runnable evict) {
        return new Entry(source, evict);
    }

    /** Whether so much more would evict nothing. */
    public synchronized boolean hasRoom(long weight) {
        return total + weight <= limit;
    }

    /** Whether peers take room faster than evictions free it, as when one thread finds thousands of them ready at once. */
    public boolean isCongested() {
        return evictedWeight > limit / 2;
    }

    public synchronized long weightOf(Object source) {
        return bySource.getOrDefault(source, 0L);
    }

    private synchronized List<Entry> change(Entry entry, long weight) {
        if (entry.evicted) {
            evictedWeight += weight - entry.weight;
            entry.weight = weight;
        } else {
            put(entry, weight);
        }
        List<Entry> evicted = total > limit ? new ArrayList<>() : List.of();
        while (total > limit) {
            Entry next = entries.stream()
                    .limit(Math.min(MAX_CANDIDATES, (entries.size() + 1) / 2))
                    .reduce((older, newer) -> weightOf(newer.source) > weightOf(older.source) ? newer : older)
                    .orElseThrow();
            long held = next.weight;
            put(next, 0);
            next.evicted = true;
            next.weight = held;
            evictedWeight += held;
            evicted.add(next);
        }
        return evicted;
    }

    private void put(Entry entry, long weight) {
        long more = weight - entry.weight;
        bySource.merge(entry.source, more, (before, added) -> before + added == 0 ? null : before + added);
        total += more;
        entry.weight = weight;
        if (weight == 0) {
            entries.remove(entry);
        } else {
            entries.add(entry);
        }
    }

    /** One peer's part. It has one owner, and is as old as its weight has been above 0. */
    public final class Entry {
        private final Object source;
        private final Runnable evict;
        private long weight;

        /** As its owner last gave it. */
        private long given;

        private boolean evicted;

        private Entry(Object source, Runnable evict) {
            this.source = source;
            this.evict = evict;
        }

        public void weigh(long now) {
            if (now != given) {
                given = now;
                change(this, now).forEach(entry -> entry.evict.run());
            }
        }
    }
}
