package dev.statewire.internal;

import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.Map;

/** So many events a minute for each of any number of keys, with a minute's worth at once. Safe for any thread. */
public final class RateLimits {
    private static final long MINUTE_US = 60_000_000;
    /** Past this, the key that has been quiet for longest is forgotten. */
    private static final int MAX_KEYS = 20_000;

    private final long costUs;
    private final InstantSource clock;
    /** When each has paid all back, the longest unused first. */
    private final Map<Object, Long> freeAtUs = new LinkedHashMap<>(16, 0.75f, true);

    public RateLimits(int perMinute, InstantSource clock) {
        this.costUs = Math.max(1, MINUTE_US / perMinute);
        this.clock = clock;
    }

    /** Counts one, unless the key is at its limit. */
    public synchronized boolean take(Object key) {
        long nowUs = clock.millis() * 1000;
        // No debt is longer than a minute, though the clock is set back.
        long fromUs = Math.min(Math.max(nowUs, freeAtUs.getOrDefault(key, nowUs)), nowUs + MINUTE_US);
        boolean allowed = fromUs + costUs <= nowUs + MINUTE_US;
        freeAtUs.put(key, allowed ? fromUs + costUs : fromUs);
        if (freeAtUs.size() > MAX_KEYS) {
            freeAtUs.remove(freeAtUs.keySet().iterator().next());
        }
        return allowed;
    }

    /** Undoes one {@link #take}. */
    public synchronized void giveBack(Object key) {
        long nowUs = clock.millis() * 1000;
        freeAtUs.computeIfPresent(key, (same, atUs) -> atUs - costUs <= nowUs ? null : atUs - costUs);
    }
}
