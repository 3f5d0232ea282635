package dev.statewire.room.quota;

import dev.statewire.room.Limits;
import dev.statewire.session.internal.Share;
import dev.statewire.transport.internal.Budget;

/**
 * One session's part of the server's buffer. An identity's sessions together get a quarter of it, and the last eighth is kept
 * for sessions that hold little. So that one member's flood does not crowd out the others' messages, a member that has much
 * under way gets only a part of each of those. Used on the room's thread.
 */
public final class BufferShare implements Share {
    private final Budget server;
    private final long serverBytes;
    private final long sessionBytes;
    private final Account receiver;
    private final Ledger room;
    private long heldBytes;

    public BufferShare(Budget server, Limits limits, Account receiver, Ledger room) {
        this.server = server;
        this.serverBytes = limits.serverBufferBytes();
        this.sessionBytes = limits.sessionBufferBytes();
        this.receiver = receiver;
        this.room = room;
    }

    @Override
    public boolean allows(long bufferBytes) {
        return fits(bufferBytes, serverBytes / 4, serverBytes / 8);
    }

    @Override
    public boolean admits(long bufferBytes) {
        if (!room.storesMessage(bufferBytes - heldBytes, bufferBytes <= RoomMemory.LIGHT_BYTES)) {
            return false;
        }
        Account actor = room.actor();
        boolean floods =
                actor != null && !actor.equals(receiver) && actor.sent().bytes() > serverBytes / 16;
        return (floods && bufferBytes > RoomMemory.LIGHT_BYTES)
                ? fits(bufferBytes, serverBytes / 16 * 3, serverBytes / 8 * 3)
                : allows(bufferBytes);
    }

    /** @param leftFree of the server's buffer, beyond what each buffer leaves */
    private boolean fits(long bufferBytes, long identityBytes, long leftFree) {
        long inOthers = receiver.bufferedBytes().get() - heldBytes;
        return (inOthers <= RoomMemory.LIGHT_BYTES || inOthers + bufferBytes <= identityBytes)
                && server.allows(bufferBytes + (bufferBytes <= RoomMemory.LIGHT_BYTES ? 0 : leftFree));
    }

    @Override
    public Unconfirmed sender() {
        return room.sender();
    }

    @Override
    public boolean excuses(long bytes) {
        return sender().bytes() + bytes <= sessionBytes / 4;
    }

    @Override
    public void addDistinct(long bytes) {
        room.load.unconfirmedChanged(bytes);
    }

    /** The server's buffer is charged apart from this, once for a message that many sessions hold. */
    @Override
    public void add(long bytes) {
        heldBytes += bytes;
        receiver.bufferedBytes().addAndGet(bytes);
    }
}
