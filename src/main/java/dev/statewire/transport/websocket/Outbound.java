package dev.statewire.transport.websocket;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.FastThreadLocal;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A server's data frames on a plain socket. The frames of one flush are put together in the thread's own buffer and
 * written with one system call, past Netty's pipeline; only what the kernel does not take goes into Netty's queue.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write ends in channelInactive.
final class Outbound {
    /** Less than the link's high-water mark, so that a link which said it was writable stays so when this spills. */
    private static final int BYTES = 63 * 1024;

    private static final int MAX_HEADER_BYTES = 4;
    private static final int MAX_SHORT_LENGTH = 125;
    private static final byte TWO_BYTE_LENGTH = 126;
    private static final byte WHOLE_TEXT = (byte) 0x81;
    private static final byte WHOLE_BINARY = (byte) 0x82;

    private static final FastThreadLocal<Outbound> OF_THREAD = new FastThreadLocal<>() {
        @Override
        protected Outbound initialValue() {
            return new Outbound();
        }
    };

    private final ByteBuffer buffer = ByteBuffer.allocateDirect(BYTES);

    /** Whose frames are in the buffer; null while it is empty. */
    private @Nullable Channel owner;

    private Outbound() {}

    /** Whether {@link #add} may be used for this socket. */
    static boolean suits(Channel socket) {
        return socket.hasAttr(WebSocketTransport.KERNEL_SOCKET)
                && socket.pipeline().get(SslHandler.class) == null;
    }

    /** False if the frame must go through the pipeline, after a call of {@link #spill}. */
    static boolean add(Channel socket, byte[] bytes, int length, boolean text) {
        Outbound out = OF_THREAD.get();
        boolean taken = out.owner != null && !out.owner.equals(socket);
        if (taken || length > out.buffer.remaining() - MAX_HEADER_BYTES || !isDrained(socket)) {
            return false;
        }
        out.owner = socket;
        out.buffer.put(text ? WHOLE_TEXT : WHOLE_BINARY);
        if (length <= MAX_SHORT_LENGTH) {
            out.buffer.put((byte) length);
        } else {
            out.buffer.put(TWO_BYTE_LENGTH).putShort((short) length);
        }
        out.buffer.put(bytes, 0, length);
        return true;
    }

    private static boolean isDrained(Channel socket) {
        return socket.bytesBeforeUnwritable() > socket.config().getWriteBufferHighWaterMark();
    }

    /** Moves the socket's frames to Netty's queue, so that what is written next follows them. */
    static void spill(Channel socket) {
        Outbound out = OF_THREAD.get();
        if (socket.equals(out.owner)) {
            out.buffer.flip();
            out.queueRest(socket);
        }
    }

    static void flush(Channel socket) {
        Outbound out = OF_THREAD.get();
        if (socket.equals(out.owner)) {
            out.buffer.flip();
            try {
                socket.attr(WebSocketTransport.KERNEL_SOCKET).get().write(out.buffer);
            } catch (IOException e) {
                // Netty meets the same fault with the rest, and closes the socket.
            }
            out.queueRest(socket);
        }
        if (!isDrained(socket)) {
            socket.flush();
        }
    }

    private void queueRest(Channel socket) {
        ByteBuf rest = buffer.hasRemaining()
                ? socket.alloc().ioBuffer(buffer.remaining()).writeBytes(buffer)
                : null;
        owner = null;
        buffer.clear();
        if (rest != null) {
            socket.write(rest, socket.voidPromise());
        }
    }
}
