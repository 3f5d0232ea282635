package dev.statewire.room;

import dev.statewire.internal.NotStored;
import dev.statewire.room.runtime.Metrics;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason;
import java.time.Duration;
import java.util.Arrays;

/** What has happened in all the rooms of one endpoint since the server was built. Safe to read from any thread. */
@NotStored
public final class Counters {
    private final Metrics metrics;

    Counters(Metrics metrics) {
        this.metrics = metrics;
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
        return metrics.joins.sum();
    }

    /** How often a new link took a session up. */
    public long resumes() {
        return metrics.resumes.sum();
    }

    /** The sessions that ended, or were turned away by their room, for this reason. */
    public long ends(Reason.Code reason) {
        return metrics.of(reason);
    }

    /** The messages that failed for this reason, once for each receiver. */
    public long drops(Drop reason) {
        return metrics.of(reason);
    }

    /** The messages, requests and inputs that members have sent, without repeats. */
    public long messagesIn() {
        return metrics.messagesIn.sum();
    }

    /** The messages, requests and replies that were written to members' links. A world's states are not messages. */
    public long messagesOut() {
        return metrics.messagesOut.sum();
    }

    /** Without the transports' own headers. */
    public long bytesIn() {
        return metrics.bytesIn.sum();
    }

    /** Without the transports' own headers. */
    public long bytesOut() {
        return metrics.bytesOut.sum();
    }

    /** The commits that were stored. */
    public long commits() {
        return metrics.commits.sum();
    }

    /** The time that they have taken together, each from its capture until the store confirmed it. */
    public Duration commitTime() {
        return Duration.ofNanos(metrics.commitNs.sum());
    }

    /** The effects whose handlers returned. */
    public long effectsDone() {
        return metrics.effectsDone.sum();
    }

    /** The attempts at effects that failed, and were to be repeated. */
    public long effectsRetried() {
        return metrics.effectsRetried.sum();
    }

    /** The effects whose handlers refused. */
    public long effectsGivenUp() {
        return metrics.effectsGivenUp.sum();
    }

    /** The checkpoints that were saved. */
    public long checkpoints() {
        return metrics.checkpoints.sum();
    }

    /** The writes that failed, of checkpoints and of commits. */
    public long failedCheckpoints() {
        return metrics.failedCheckpoints.sum();
    }

    /** The rooms that were taken up from a checkpoint. */
    public long restores() {
        return metrics.restores.sum();
    }

    /** The checkpoints that could not be loaded. */
    public long setAside() {
        return metrics.setAside.sum();
    }

    /** The kinds of value that could not be stored, or were restored and are not known. Each was logged once. */
    public long dataProblems() {
        return metrics.dataProblems.sum();
    }

    public long ticks() {
        return metrics.ticks.sum();
    }

    /** The time that all ticks have taken together. */
    public Duration tickTime() {
        return Duration.ofNanos(metrics.tickNs.sum());
    }
}
