package dev.statewire.room.quota;

import dev.statewire.room.Limits;
import dev.statewire.session.internal.Share;
import dev.statewire.transport.internal.Budget;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One session's part of the server's buffer. An identity's sessions together get a quarter of it, and the last eighth is kept
 * for sessions that hold little. It also knows whose messages have filled the session, so that one member's flood does not
 * crowd out the others'. Used on the room's thread.
 */
public final class BufferShare implements Share {
    private final Budget server;
    private final long serverBytes;
    private final long sessionBytes;
    private final AtomicLong ofIdentity;
    private final Supplier<String> cause;
    private long heldBytes;

    /** What each cause has added since the session was half full; null while it is not. */
    private @Nullable Map<String, Long> backlog;

    /** @param cause gives the member whose input is running, or an empty text */
    public BufferShare(Budget server, Limits limits, Account account, Supplier<String> cause) {
        this.server = server;
        this.serverBytes = limits.serverBufferBytes();
        this.sessionBytes = limits.sessionBufferBytes();
        this.ofIdentity = account.bufferedBytes();
        this.cause = cause;
    }

    @Override
    public boolean allows(long bufferBytes) {
        long inOthers = ofIdentity.get() - heldBytes;
        return (inOthers <= RoomMemory.LIGHT_BYTES || inOthers + bufferBytes <= serverBytes / 4)
                && server.allows(bufferBytes + (bufferBytes <= RoomMemory.LIGHT_BYTES ? 0 : serverBytes / 8));
    }

    @Override
    public boolean excuses(long bytes) {
        return backlog != null && backlog.getOrDefault(cause.get(), 0L) + bytes <= sessionBytes / 8;
    }

    /** The server's buffer is charged apart from this, once for a message that many sessions hold. */
    @Override
    public void add(long bytes) {
        heldBytes += bytes;
        ofIdentity.addAndGet(bytes);
        if (heldBytes <= sessionBytes / 2) {
            backlog = null;
        } else if (bytes > 0) {
            backlog = backlog == null ? new HashMap<>() : backlog;
            backlog.merge(cause.get(), bytes, Long::sum);
        }
    }
}
