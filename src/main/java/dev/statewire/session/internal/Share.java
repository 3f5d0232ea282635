package dev.statewire.session.internal;

import dev.statewire.transport.internal.Budget;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What one session may have of a buffer that it shares with others. */
public interface Share extends Budget {
    /** Of a session that shares with nobody. */
    Share ALL = new Share() {
        @Override
        public boolean allows(long bufferBytes) {
            return true;
        }

        @Override
        public void add(long bytes) {}
    };

    /** Hears how much the buffers hold of the messages that are being sent now; null if nobody asks. */
    default @Nullable LongConsumer sender() {
        return null;
    }

    /** Hears when a message gets its first buffer, and leaves its last. */
    default void addDistinct(long bytes) {}

    /** Whether what is being sent now may grow the session to this size, though a flood may not take all that is allowed. */
    default boolean admits(long bufferBytes) {
        return allows(bufferBytes);
    }

    /** Whether a message of this size may overdraw the session's own limit, because others than its sender have filled that. */
    default boolean excuses(long bytes) {
        return false;
    }
}
