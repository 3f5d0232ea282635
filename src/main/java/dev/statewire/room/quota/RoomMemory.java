package dev.statewire.room.quota;

import dev.statewire.graph.LoadSize;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * The heap that a server's rooms take. Its last quarter is kept for identities that hold little, so that those who fill it
 * keep nobody out. Safe for any thread.
 */
public final class RoomMemory {
    /** An identity, or a room, that holds no more than this is light. */
    public static final int LIGHT_BYTES = 64 * 1024;

    /** Nested empty arrays take the most. */
    private static final int DECODED_BYTES_PER_BYTE = 64;

    /** Up to here a payload is read with no question. */
    private static final int SMALL_PAYLOAD_BYTES = 16 * 1024;

    private final long limit;
    private final AtomicLong decoding = new AtomicLong();
    private final AtomicLong used = new AtomicLong();
    private final AtomicLong loading = new AtomicLong();

    RoomMemory(long limit) {
        this.limit = limit;
    }

    public long limit() {
        return limit;
    }

    public long used() {
        return used.get();
    }

    void add(long bytes) {
        used.addAndGet(bytes);
    }

    /** Whether someone who holds {@code heldBytes} may have {@code moreBytes} too. */
    boolean allows(long heldBytes, long moreBytes) {
        return used() + moreBytes <= (heldBytes + moreBytes <= LIGHT_BYTES ? limit : limit / 4 * 3);
    }

    /** Whether those who hold much are about to be refused. */
    boolean isShort() {
        return used() > limit / 8 * 5;
    }

    /**
     * Whether a room that has been loaded, and is counted, may stay. Members who are stored have more right than newcomers, and
     * a room may have all that it could grow to once it is nearly alone.
     */
    public boolean keeps(long roomBytes) {
        boolean alone = used() - roomBytes <= limit / 16;
        return used() <= (roomBytes <= LIGHT_BYTES || alone ? limit : limit / 8 * 7);
    }

    /** Whether a room may keep so much that it could do without, of which it has good use for {@code usefulBytes}. */
    boolean allowsCache(long bytes, long usefulBytes) {
        return bytes <= LIGHT_BYTES / 4 || used() < (bytes <= usefulBytes ? limit / 2 : limit / 4);
    }

    /**
     * Whether a payload may become objects now, beside those that other threads are reading. If so, {@link #endDecoding} must
     * follow. One at a time always may.
     */
    public boolean beginDecoding(int payloadBytes) {
        if (payloadBytes <= SMALL_PAYLOAD_BYTES) {
            return true;
        }
        long bytes = (long) DECODED_BYTES_PER_BYTE * payloadBytes;
        long others = decoding.getAndAdd(bytes);
        if (others > 0 && others + bytes > limit / 2) {
            decoding.addAndGet(-bytes);
            return false;
        }
        return true;
    }

    public void endDecoding(int payloadBytes) {
        if (payloadBytes > SMALL_PAYLOAD_BYTES) {
            decoding.addAndGet((long) -DECODED_BYTES_PER_BYTE * payloadBytes);
        }
    }

    /** Begins to load a room that is stored in so many bytes; empty if even those are too many just now. */
    public Optional<Load> load(long storedBytes) {
        Load load = new Load();

        // While others are being loaded, what is left past the limit is for their objects.
        boolean mayExceed = storedBytes <= LIGHT_BYTES || loading.get() == 0;
        if (load.take(LoadSize.ofStored(storedBytes)) - limit <= (mayExceed ? limit / 2 : 0)) {
            return Optional.of(load);
        }
        load.close();
        return Optional.empty();
    }

    /** What one room takes while it is decoded, which is several times what stays. One thread uses it at a time. */
    public final class Load implements LongConsumer, AutoCloseable {
        private long heldBytes;
        private long uncountedBytes;
        private boolean stopped;

        private long take(long bytes) {
            heldBytes += bytes;
            return used() + loading.addAndGet(bytes);
        }

        /** Throws {@link OutOfMemoryError} well before the JVM would. */
        @Override
        public void accept(long bytes) {
            uncountedBytes += bytes;
            if (uncountedBytes >= LIGHT_BYTES) {
                stopped |= take(uncountedBytes) - limit > limit / 2;
                uncountedBytes = 0;
            }
            if (stopped) {
                throw new OutOfMemoryError("the room does not fit");
            }
        }

        /** True even if the room's own code has swallowed the error. */
        public boolean wasStopped() {
            return stopped;
        }

        @Override
        public void close() {
            take(-heldBytes);
        }
    }
}
