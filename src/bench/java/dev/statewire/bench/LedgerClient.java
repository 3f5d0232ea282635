package dev.statewire.bench;

import dev.statewire.client.Client;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.transport.Dialer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** Sends numbered entries, and watches how long their deliveries stand still. */
final class LedgerClient {
    final Client<LedgerRoom.Up, NoMessages> client;
    final AtomicInteger rewinds = new AtomicInteger();
    final AtomicInteger sessionsLost = new AtomicInteger();

    private final AtomicInteger sent = new AtomicInteger();
    private long deliveredNs = System.nanoTime();
    private long longestGapNs;
    private boolean resumed;

    LedgerClient(Dialer dialer, String room) {
        client = Client.builder(LedgerRoom.ENDPOINT, dialer)
                .room(room)
                .connectTimeout(Duration.ofMinutes(1))
                .build();
        client.onRewind(tick -> rewinds.incrementAndGet());
        client.onSessionLost(why -> sessionsLost.incrementAndGet());
        client.onResume(this::resumed);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It never fails.
    void send() {
        client.send(new LedgerRoom.Entry(sent.getAndIncrement())).settled().thenRun(this::delivered);
    }

    private synchronized void delivered() {
        longestGapNs = Math.max(longestGapNs, System.nanoTime() - deliveredNs);
        deliveredNs = System.nanoTime();
    }

    private synchronized void resumed() {
        resumed = true;
    }

    synchronized boolean hasHeardSince(long thenNs) {
        return deliveredNs > thenNs;
    }

    /** The longest time between two deliveries since the last call, if the client had to resume. */
    synchronized Optional<Long> takeOutageMs() {
        Optional<Long> outage = resumed ? Optional.of(longestGapNs / 1_000_000) : Optional.empty();
        resumed = false;
        longestGapNs = 0;
        return outage;
    }

    /** What the room's state holds of what was sent. */
    Map<String, Integer> audit() {
        Tally tally = new Tally();
        client.request(new LedgerRoom.Report()).answer().join().forEach(tally::add);
        return tally.summary(sent.get());
    }
}
