package dev.statewire.room.quota;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** What sessions hold of the messages that one identity's inputs have sent, or one room has of itself. Safe for any thread. */
public final class Unconfirmed implements LongConsumer {
    private final AtomicLong bytes = new AtomicLong();
    private final Runnable onEmpty;

    Unconfirmed(Runnable onEmpty) {
        this.onEmpty = onEmpty;
    }

    @Override
    public void accept(long more) {
        if (bytes.addAndGet(more) == 0) {
            onEmpty.run();
        }
    }

    long bytes() {
        return bytes.get();
    }
}
