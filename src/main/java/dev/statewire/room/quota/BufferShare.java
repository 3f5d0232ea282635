package dev.statewire.room.quota;

import dev.statewire.transport.internal.Budget;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One session's part of the server's buffer. An identity's sessions together get a quarter of it, and the last eighth is kept
 * for sessions that hold little. Used on the room's thread.
 */
public final class BufferShare implements Budget {
    private final Budget server;
    private final long serverBytes;
    private final AtomicLong ofIdentity;
    private long heldBytes;

    public BufferShare(Budget server, long serverBytes, Account account) {
        this.server = server;
        this.serverBytes = serverBytes;
        this.ofIdentity = account.bufferedBytes();
    }

    @Override
    public boolean allows(long bufferBytes) {
        long inOthers = ofIdentity.get() - heldBytes;
        return (inOthers <= RoomMemory.LIGHT_BYTES || inOthers + bufferBytes <= serverBytes / 4)
                && server.allows(bufferBytes + (bufferBytes <= RoomMemory.LIGHT_BYTES ? 0 : serverBytes / 8));
    }

    /** The server's buffer is charged apart from this, once for a message that many sessions hold. */
    @Override
    public void add(long bytes) {
        heldBytes += bytes;
        ofIdentity.addAndGet(bytes);
    }
}
