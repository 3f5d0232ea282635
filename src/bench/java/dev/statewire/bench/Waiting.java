package dev.statewire.bench;

import java.util.function.BooleanSupplier;

/** Waits for what other processes do. */
final class Waiting {
    private static final long PATIENCE_NS = 60_000_000_000L;

    private Waiting() {}

    static void until(String what, BooleanSupplier condition) throws InterruptedException {
        for (long untilNs = System.nanoTime() + PATIENCE_NS; !condition.getAsBoolean(); Thread.sleep(20)) {
            if (System.nanoTime() > untilNs) {
                throw new IllegalStateException("waited a minute for " + what);
            }
        }
    }
}
