package dev.statewire.bench;

import static java.util.Locale.ROOT;

import java.util.ArrayList;
import java.util.List;

/** Prints the commit benchmark's rows as they come, and at the end how they stand to its targets. */
final class CommitReport {
    private static final double LEAST_RATE = 0.5;
    private static final double MOST_P99 = 2;

    /** What saving may add to a lone request, beyond one sync. */
    private static final double SPARE_MS = 1;

    /** The CPU times are for one request. */
    record Measured(Timing timing, double serverMicros, double loadMicros) {}

    private record Target(boolean met, String text) {}

    private final Timing sync;
    private final Timing redis;
    private final List<Target> targets = new ArrayList<>();

    CommitReport(Timing sync, Timing redis) {
        this.sync = sync;
        this.redis = redis;
        System.out.println(String.format(
                ROOT,
                "%-22s %9s %8s %8s %11s %10s %10s %8s",
                "",
                "a second",
                "p50 ms",
                "p99 ms",
                "rate/Redis",
                "p99/Redis",
                "server us",
                "load us"));
        System.out.println(columns("append and fdatasync", sync));
        System.out.println(columns("Redis SET", redis));
    }

    /** A row with as many clients as Redis had. */
    void crowd(String row, Measured measured) {
        print(row, measured, String.format(ROOT, "%11.2f %10.2f", rateRatio(measured), p99Ratio(measured)));
    }

    void holdToRedis(String row, Measured measured) {
        double rate = rateRatio(measured);
        double p99 = p99Ratio(measured);
        target(
                rate >= LEAST_RATE,
                String.format(ROOT, "%s: %.2f of Redis's rate; at least %.1f", row, rate, LEAST_RATE));
        target(p99 <= MOST_P99, String.format(ROOT, "%s: %.2f times Redis's p99; at most %.0f", row, p99, MOST_P99));
    }

    void lone(String row, Measured saving, Measured notSaving) {
        print(row, saving, "");
        print(row + ", not saving", notSaving, "");
        holdToSync(row, "p50", saving.timing().p50Ms() - notSaving.timing().p50Ms(), sync.p50Ms());
        holdToSync(row, "p99", saving.timing().p99Ms() - notSaving.timing().p99Ms(), sync.p99Ms());
    }

    private void holdToSync(String row, String percentile, double addedMs, double syncMs) {
        double mostMs = syncMs + SPARE_MS;
        target(
                addedMs <= mostMs,
                String.format(ROOT, "%s: saving adds %.3f ms at %s; at most %.3f", row, addedMs, percentile, mostMs));
    }

    void afterKill(String row, long missing) {
        target(missing == 0, String.format(ROOT, "%s: %d answered changes are missing after kill -9", row, missing));
    }

    /** Prints the targets, and tells whether all are met. */
    boolean conclude() {
        System.out.println();
        targets.forEach(target -> System.out.println((target.met() ? "met     " : "MISSED  ") + target.text()));
        return targets.stream().allMatch(Target::met);
    }

    private void target(boolean met, String text) {
        targets.add(new Target(met, text));
    }

    private double rateRatio(Measured measured) {
        return measured.timing().perSecond() / redis.perSecond();
    }

    private double p99Ratio(Measured measured) {
        return measured.timing().p99Ms() / redis.p99Ms();
    }

    private static void print(String row, Measured measured, String ratios) {
        System.out.println(String.format(
                ROOT,
                "%s %22s %10.1f %8.1f",
                columns(row, measured.timing()),
                ratios,
                measured.serverMicros(),
                measured.loadMicros()));
    }

    private static String columns(String row, Timing timing) {
        return String.format(ROOT, "%-22s %9.0f %8.3f %8.3f", row, timing.perSecond(), timing.p50Ms(), timing.p99Ms());
    }
}
