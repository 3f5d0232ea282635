package dev.statewire.room.quota;

import dev.statewire.store.RoomStore;

/** How full the store was when it was last asked, and who may still add to it. Safe for any thread. */
final class StoreSpace {
    /** Once the disk or Redis is found full, running rooms may add this much more, so that matches under way can end. */
    static final int OVERDRAFT_BYTES = 16 << 20;

    /** Only an identity that has stored no more than this may use the overdraft. */
    static final int MODEST_BYTES = 1 << 20;

    private final long configuredBytes;
    private long usedBytes;
    private long spaceBytes = Long.MAX_VALUE;

    /** What the store held when it was found full; 0 while it is not. */
    private long fullAtBytes;

    StoreSpace(long configuredBytes) {
        this.configuredBytes = configuredBytes;
    }

    synchronized void update(RoomStore.Usage usage) {
        usedBytes = usage.usedBytes();
        spaceBytes = usage.capacityBytes() / 10 * 9;
        fullAtBytes = usedBytes < spaceBytes ? 0 : fullAtBytes == 0 ? usedBytes : Math.min(fullAtBytes, usedBytes);
    }

    synchronized long limit() {
        return Math.min(configuredBytes, spaceBytes);
    }

    /** Whether an identity may come to have so much there. The last eighth is kept for those who have little. */
    synchronized boolean allows(long identityBytes) {
        return usedBytes < (identityBytes <= RoomMemory.LIGHT_BYTES ? limit() : limit() / 8 * 7);
    }

    /** The same for what it adds to a room that is running. No overdraft passes the limit that was configured. */
    synchronized boolean allowsInRunningRoom(long identityBytes) {
        boolean overdraws = identityBytes <= MODEST_BYTES
                && spaceBytes < configuredBytes
                && usedBytes < configuredBytes
                && (fullAtBytes == 0 || usedBytes < fullAtBytes + OVERDRAFT_BYTES);
        return overdraws || allows(identityBytes);
    }
}
