package dev.statewire.room.quota;

import dev.statewire.room.quota.Charges.Charge;
import dev.statewire.session.Refusal;

/** Keeps members from making a stored room too large for its server to load again. Used on the room's thread. */
final class LoadLimit {
    /** So a room that is too large for more can still be asked to forget something. */
    private static final int ALWAYS_HEARD_BYTES = 4 * 1024;

    private final Quotas quotas;
    private final OwnObjects own;
    private long worldLoadBytes;

    LoadLimit(Quotas quotas, OwnObjects own) {
        this.quotas = quotas;
        this.own = own;
    }

    void worldChanged(long moreToLoad) {
        worldLoadBytes += moreToLoad;
    }

    /** Throws a {@link Refusal} if the room's own objects have no room for a message of this size. */
    void requireHearing(Charge sender, long size) {
        // Where it is the world that is large, members must be heard to delete.
        if (own.loadBytes() <= worldLoadBytes / 8) {
            return;
        }
        long limit = quotas.memory().limit();
        if (loadBytes() > limit / 2) {
            own.keepUp(limit / 32, quotas.clock.millis());
        }
        if (sender.bytes + size > ALWAYS_HEARD_BYTES) {
            requireGrowth(sender, size, 0);
        }
    }

    /** Throws a {@link Refusal} if the room may not take so much more for this member, in the heap and to load. */
    void requireGrowth(Charge member, long more, long moreToLoad) {
        if (!quotas.memory().loads(loadBytes() + moreToLoad, member.bytes + more)) {
            throw new Refusal(quotas.refusals()
                    .add(Quota.ROOM_MEMORY, "this room is as large as its server can load", member.id));
        }
    }

    /** From a checkpoint of this moment. */
    private long loadBytes() {
        return worldLoadBytes + own.loadBytes();
    }
}
