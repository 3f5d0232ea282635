package dev.statewire.room.persistence;

import dev.statewire.room.RoomReport.CommitReport;
import dev.statewire.room.runtime.Metrics;

/** Times one room's commits, each from its capture until the store confirms it. Used on the room's thread. */
final class CommitTimes {
    private final Metrics metrics;
    private long count;
    private long recentNs;
    private long slowestNs;

    /** Whether a commit is not yet stored, and since when. One that has failed goes on waiting, until a later one is. */
    private boolean waiting;

    private long sinceNs;

    CommitTimes(Metrics metrics) {
        this.metrics = metrics;
    }

    void captured(long nowNs) {
        sinceNs = waiting ? sinceNs : nowNs;
        waiting = true;
    }

    void stored(long nowNs) {
        long tookNs = nowNs - sinceNs;
        waiting = false;
        recentNs = count++ == 0 ? tookNs : recentNs + (tookNs - recentNs) / 8;
        slowestNs = Math.max(slowestNs, tookNs);
        metrics.commits.increment();
        metrics.commitNs.add(tookNs);
    }

    CommitReport report(long nowNs) {
        return new CommitReport(count, recentNs / 1e6, slowestNs / 1e6, waiting ? (nowNs - sinceNs) / 1e6 : 0);
    }
}
