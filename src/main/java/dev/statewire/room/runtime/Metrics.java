package dev.statewire.room.runtime;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** What the rooms of one endpoint count, and {@link dev.statewire.room.Counters} shows. Safe for any thread. */
public final class Metrics {
    public final LongAdder joins = new LongAdder();
    public final LongAdder resumes = new LongAdder();
    public final LongAdder messagesIn = new LongAdder();
    public final LongAdder messagesOut = new LongAdder();
    public final LongAdder bytesIn = new LongAdder();
    public final LongAdder bytesOut = new LongAdder();
    public final LongAdder ticks = new LongAdder();
    public final LongAdder tickNs = new LongAdder();
    public final LongAdder commits = new LongAdder();
    public final LongAdder commitNs = new LongAdder();
    public final LongAdder effectsDone = new LongAdder();
    public final LongAdder effectsRetried = new LongAdder();
    public final LongAdder effectsGivenUp = new LongAdder();
    public final LongAdder checkpoints = new LongAdder();
    public final LongAdder failedCheckpoints = new LongAdder();
    public final LongAdder restores = new LongAdder();
    public final LongAdder setAside = new LongAdder();
    public final LongAdder dataProblems = new LongAdder();
    private final Map<Enum<?>, LongAdder> byReason = new ConcurrentHashMap<>();

    public void count(Enum<?> reason) {
        byReason.computeIfAbsent(reason, first -> new LongAdder()).increment();
    }

    public long of(Enum<?> reason) {
        LongAdder count = byReason.get(reason);
        return count == null ? 0 : count.sum();
    }
}
