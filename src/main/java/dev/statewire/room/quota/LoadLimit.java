package dev.statewire.room.quota;

import dev.statewire.graph.LoadSize;
import dev.statewire.room.quota.Charges.Charge;
import dev.statewire.session.Refusal;

/**
 * Keeps members from making a stored room too large for its server to save, or to load again. Its marks are in eighths of the
 * rooms' memory. A load is stopped at twelve, which leaves two for the commits that follow a checkpoint. Used on the room's thread.
 */
final class LoadLimit {
    /** How far the room's data may grow for any member, for one who has little in it, and by the smallest messages. */
    private static final int DATA = 5;

    private static final int LIGHT_DATA = 6;
    private static final int SMALLEST_DATA = 8;

    /** How far that may grow together with unconfirmed messages: by a message, by one to a session that holds little, and by data. */
    private static final int MESSAGES = 8;

    private static final int LIGHT_MESSAGES = 9;
    private static final int ALL = 10;

    /** So a room that is too large for more can still be asked to forget something. */
    private static final int ALWAYS_HEARD_BYTES = 4 * 1024;

    /** A message as small as this may be such a request. */
    private static final int SMALL_MESSAGE_BYTES = 256;

    private final Quotas quotas;
    private final OwnObjects own;
    private long worldLoadBytes;
    private long unconfirmedBytes;

    LoadLimit(Quotas quotas, OwnObjects own) {
        this.quotas = quotas;
        this.own = own;
    }

    void worldChanged(long moreToLoad) {
        worldLoadBytes += moreToLoad;
    }

    void unconfirmedChanged(long more) {
        unconfirmedBytes += more;
    }

    /** A room that its own code has made larger than members could is still heard. */
    boolean allowsMessage(long bytes, boolean forLightSession) {
        return Math.min(dataBytes(), eighths(LIGHT_DATA)) + LoadSize.ofStored(unconfirmedBytes + bytes)
                <= eighths(forLightSession ? LIGHT_MESSAGES : MESSAGES);
    }

    /** Throws a {@link Refusal} if the room's own objects have no room for a message of this size. */
    void requireHearing(Charge sender, long size) {
        // Where it is the world that is large, members must be heard to delete.
        if (own.loadBytes() <= worldLoadBytes / 8) {
            return;
        }
        if (dataBytes() > eighths(DATA) / 2) {
            own.keepUp(eighths(1) / 4, quotas.clock.millis());
        }
        if (sender.bytes + size > ALWAYS_HEARD_BYTES) {
            require(sender, size <= SMALL_MESSAGE_BYTES ? SMALLEST_DATA : markOf(sender, size), 0);
        }
    }

    /** Throws a {@link Refusal} if the room may not take so much more for this member, in the heap and to load. */
    void requireGrowth(Charge member, long more, long moreToLoad) {
        require(member, markOf(member, more), moreToLoad);
    }

    private static int markOf(Charge member, long more) {
        return member.bytes + more <= RoomMemory.LIGHT_BYTES ? LIGHT_DATA : DATA;
    }

    private void require(Charge member, int mark, long moreToLoad) {
        long data = dataBytes() + moreToLoad;
        if (data > eighths(mark) || data + LoadSize.ofStored(unconfirmedBytes) > eighths(ALL)) {
            throw new Refusal(quotas.refusals()
                    .add(Quota.ROOM_MEMORY, "this room is as large as its server can load", member.id));
        }
    }

    /** To load from a checkpoint of this moment. */
    private long dataBytes() {
        return worldLoadBytes + own.loadBytes();
    }

    private long eighths(int count) {
        return quotas.memory().limit() / 8 * count;
    }
}
