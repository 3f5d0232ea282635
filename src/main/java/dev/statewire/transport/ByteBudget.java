package dev.statewire.transport;

import dev.statewire.transport.internal.Budget;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The bytes that all buffers of a server may hold together. No buffer may grow past what is still free, so the slow
 * ones stop growing while the quick ones still have room. Safe for any thread.
 */
public final class ByteBudget implements Budget {
    private final long limit;
    private final AtomicLong used = new AtomicLong();

    /** A budget of this many bytes. Only {@link #allows} checks it; {@link #add} can go past it. */
    public ByteBudget(long limit) {
        this.limit = limit;
    }

    public static ByteBudget unlimited() {
        return new ByteBudget(Long.MAX_VALUE);
    }

    /** Whether one buffer may grow to this size. */
    @Override
    public boolean allows(long bufferBytes) {
        return bufferBytes <= limit - used.get();
    }

    /** Takes bytes, or gives them back when negative. */
    @Override
    public void add(long bytes) {
        used.addAndGet(bytes);
    }

    /** The bytes that are taken now. */
    public long used() {
        return used.get();
    }
}
