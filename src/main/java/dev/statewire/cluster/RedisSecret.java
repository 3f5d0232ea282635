package dev.statewire.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The cluster's secret. A node that has used it offers it again now and then, so that it outlives a Redis that loses its data. */
final class RedisSecret {
    private static final long OFFER_NS = 5_000_000_000L;

    private record Known(String madeAtMs, String value) {}

    private final Directory directory;
    /** Null until it is first needed. */
    private volatile @Nullable Known known;

    private long offeredNs = System.nanoTime();

    RedisSecret(Directory directory) {
        this.directory = directory;
    }

    CompletableFuture<String> get(String offered) {
        Known own = known;
        return own != null ? completedFuture(own.value()) : offer(new Known("", offered));
    }

    /** On the heartbeat's thread. */
    @SuppressWarnings("FutureReturnValueIgnored") // A later beat makes good what fails.
    void keepUp() {
        Known own = known;
        if (own != null && System.nanoTime() - offeredNs >= OFFER_NS) {
            offeredNs = System.nanoTime();
            offer(own);
        }
    }

    private CompletableFuture<String> offer(Known offered) {
        return directory
                .call("secret", "", new Directory.Keys().and("secret"), offered.madeAtMs(), offered.value())
                .thenApply(reply -> {
                    Known stored = new Known(
                            reply.orElseThrow().get(0).toString(),
                            reply.orElseThrow().get(1).toString());
                    known = stored;
                    return stored.value();
                });
    }
}
