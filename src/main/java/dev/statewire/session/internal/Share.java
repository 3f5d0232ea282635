package dev.statewire.session.internal;

import dev.statewire.transport.internal.Budget;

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

    /** Whether a message of this size may overdraw the session's own limit, because others than its cause have filled that. */
    default boolean excuses(long bytes) {
        return false;
    }
}
