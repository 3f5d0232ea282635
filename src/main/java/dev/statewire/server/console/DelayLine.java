package dev.statewire.server.console;

import dev.statewire.transport.Link;
import java.util.ArrayDeque;
import java.util.Queue;

/** Runs actions in order, each no sooner than its delay. Past its limit in bytes, it lets them through at once. */
final class DelayLine {
    private static final int MAX_BYTES = 2 << 20;

    private record Delayed(long dueNs, int bytes, Runnable action) {}

    private final Link link;
    private final Queue<Delayed> line = new ArrayDeque<>();
    private long bytes;

    DelayLine(Link link) {
        this.link = link;
    }

    boolean isEmpty() {
        return line.isEmpty();
    }

    void add(long delayNs, int size, Runnable action) {
        line.add(new Delayed(link.loop().nowNs() + delayNs, size + 100, action));
        bytes += size + 100;
        link.loop()
                .schedule(
                        bytes > MAX_BYTES ? 0 : delayNs,
                        () -> runUntil(link.loop().nowNs()));
    }

    void runUntil(long nowNs) {
        while (!line.isEmpty() && (line.element().dueNs() <= nowNs || bytes > MAX_BYTES)) {
            Delayed next = line.remove();
            bytes -= next.bytes();
            next.action().run();
        }
    }
}
