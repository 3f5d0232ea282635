package dev.statewire.room;

import dev.statewire.internal.NotStored;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** What has happened in all the rooms of one endpoint since the server was built. Safe to read from any thread. */
@NotStored
public final class Counters {
    final LongAdder joins = new LongAdder();
    final LongAdder resumes = new LongAdder();
    final LongAdder bytesIn = new LongAdder();
    final LongAdder bytesOut = new LongAdder();
    final LongAdder ticks = new LongAdder();
    final LongAdder tickNs = new LongAdder();
    final LongAdder checkpoints = new LongAdder();
    final LongAdder failedCheckpoints = new LongAdder();
    final LongAdder restores = new LongAdder();
    final LongAdder setAside = new LongAdder();

    final LongAdder dataProblems = new LongAdder();
    private final Map<Enum<?>, LongAdder> byReason = new ConcurrentHashMap<>();

    Counters() {}

    void count(Enum<?> reason) {
        byReason.computeIfAbsent(reason, first -> new LongAdder()).increment();
    }

    private long of(Enum<?> reason) {
        LongAdder count = byReason.get(reason);
        return count == null ? 0 : count.sum();
    }

    /** The members now, those who are reconnecting included. */
    public long sessions() {
        return Math.max(
                0,
                joins()
                        - Arrays.stream(Reason.Code.values())
                                .mapToLong(this::ends)
                                .sum());
    }

    /** The sessions that began, those that their room then turned away included. */
    public long joins() {
        return joins.sum();
    }

    /** How often a new link took a session up. */
    public long resumes() {
        return resumes.sum();
    }

    /** The sessions that ended, or were turned away by their room, for this reason. */
    public long ends(Reason.Code reason) {
        return of(reason);
    }

    /** The messages that failed for this reason, once for each receiver. */
    public long drops(Drop reason) {
        return of(reason);
    }

    /** Without the transports' own headers. */
    public long bytesIn() {
        return bytesIn.sum();
    }

    /** Without the transports' own headers. */
    public long bytesOut() {
        return bytesOut.sum();
    }

    /** The checkpoints that were saved; failed ones are counted apart. */
    public long checkpoints() {
        return checkpoints.sum();
    }

    public long failedCheckpoints() {
        return failedCheckpoints.sum();
    }

    /** The rooms that were taken up from a checkpoint. */
    public long restores() {
        return restores.sum();
    }

    /** The checkpoints that could not be loaded. */
    public long setAside() {
        return setAside.sum();
    }

    /** The kinds of value that could not be stored, or were restored and are not known. Each was logged once. */
    public long dataProblems() {
        return dataProblems.sum();
    }

    public long ticks() {
        return ticks.sum();
    }

    /** The time that all ticks have taken together. */
    public Duration tickTime() {
        return Duration.ofNanos(tickNs.sum());
    }
}
