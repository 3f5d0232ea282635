package dev.statewire.transport.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;

/** The requests and replies of one connection, in one version of HTTP. Used on the connection's thread. */
public interface Exchanges {
    /** What a reply that is not being read counts as, at most, unless the server has said that it is larger. */
    int REPLY_BYTES = 48 * 1024;

    /** What the server has written, and the kernel has not taken. */
    static long unwrittenBytes(Channel socket) {
        return socket.isWritable()
                ? socket.config().getWriteBufferHighWaterMark() + 1L - socket.bytesBeforeUnwritable()
                : socket.config().getWriteBufferLowWaterMark() + socket.bytesBeforeWritable();
    }

    /** Sees plain bytes before the server does, and gives how much more than their own size they can come to take. */
    long beforeRead(ByteBuf bytes);

    default void afterRead() {}

    /** Whether the server is at work for the client. Otherwise it waits for the client. */
    boolean isServed();

    /** Whether the client has begun something that it should soon finish. */
    boolean isUnfinished();

    /** How many requests have begun. */
    long requests();

    /** What the client makes the server hold. */
    long heldBytes(long replyBytes);

    /** Whether the connection no longer speaks this protocol. */
    default boolean isUpgraded() {
        return false;
    }
}
