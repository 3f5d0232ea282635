package dev.statewire.transport.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Stands behind the codec of HTTP/1. A decoder does not tell what it holds of an unfinished request, so this counts the lines
 * that go in and those that come out. A header of three bytes takes over a hundred.
 */
final class Http1Exchanges extends ChannelDuplexHandler implements Exchanges {
    private static final int LINE_BYTES = 160;

    /** The request line and the empty one; or the two around a chunk. */
    private static final int FRAMING_LINES = 2;

    /** A request of the application's, such as a stream of events, may be served for long with so much. */
    private static final int SERVED_BYTES = 64 * 1024;

    private final Channel socket;

    /** The weight of each request that has no whole reply yet, oldest first. */
    private final Queue<Long> unanswered = new ArrayDeque<>(1);

    private long unansweredBytes;
    private long requests;

    /** Of the request whose body is being read; 0 between requests. */
    private long readingBytes;

    private boolean chunked;

    /** What has gone in and not come out, and the same for the last read alone. */
    private long lines;

    private long bytes;
    private int linesOfRead;
    private int bytesOfRead;
    private boolean readEndsLine;
    private boolean decoded;

    /** Whether a request has begun behind replies that were not read. */
    private boolean piledUp;

    private boolean informational;
    private boolean upgraded;

    Http1Exchanges(Channel socket) {
        this.socket = socket;
    }

    private static int linesIn(ByteBuf text) {
        int count = 0;
        for (int at = text.readerIndex(); (at = text.indexOf(at, text.writerIndex(), (byte) '\n') + 1) > 0; ) {
            count++;
        }
        return count;
    }

    @Override
    public long beforeRead(ByteBuf read) {
        linesOfRead = linesIn(read);
        bytesOfRead = read.readableBytes();
        readEndsLine = bytesOfRead > 0 && read.getByte(read.writerIndex() - 1) == '\n';
        lines += linesOfRead;
        bytes += bytesOfRead;
        decoded = false;
        return (long) LINE_BYTES * linesOfRead;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        decoded = true;
        if (message instanceof HttpRequest request) {
            int own = request.headers().size() + FRAMING_LINES;
            // Several may come in one read, and share its bytes.
            readingBytes = (long) LINE_BYTES * own + 2 * Math.min(bytes * own / Math.max(own, lines), SERVED_BYTES / 2);
            unanswered.add(readingBytes);
            unansweredBytes += readingBytes;
            requests++;
            chunked = HttpUtil.isTransferEncodingChunked(request);
            piledUp = Exchanges.unwrittenBytes(socket) > 0;
            lines -= own;
        }
        if (message instanceof HttpContent body) {
            lines -= linesIn(body.content()) + (chunked ? FRAMING_LINES : 0);
            bytesOfRead -= body.content().readableBytes();
        }
        if (message instanceof LastHttpContent last) {
            lines -= last.trailingHeaders().size();
            readingBytes = 0;
        }
        context.fireChannelRead(unpooled(message));
    }

    /** Around an upgrade, Vert.x drops some of these and does not release them. It would copy the others itself. */
    private static Object unpooled(Object message) {
        if (message instanceof ByteBuf early) {
            return copyOf(early);
        }
        return message instanceof HttpContent body && body.content().isReadable()
                ? body.replace(copyOf(body.content()))
                : message;
    }

    private static ByteBuf copyOf(ByteBuf pooled) {
        byte[] copy = ByteBufUtil.getBytes(pooled);
        pooled.release();
        return Unpooled.wrappedBuffer(copy);
    }

    /** What is left began after the last thing that was decoded, and so within this read. */
    @Override
    public void afterRead() {
        if (decoded) {
            lines = Math.max(0, Math.min(lines, linesOfRead));
            bytes = lines == 0 && readEndsLine ? 0 : Math.max(0, bytesOfRead);
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // It is the caller's promise.
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        if (message instanceof HttpResponse reply) {
            upgraded |= reply.status().code() == HttpResponseStatus.SWITCHING_PROTOCOLS.code();
            informational = reply.status().codeClass() == HttpStatusClass.INFORMATIONAL;
        }
        if (message instanceof LastHttpContent && !informational && !unanswered.isEmpty()) {
            unansweredBytes -= unanswered.remove();
        }
        context.write(message, promise);
    }

    @Override
    public boolean isServed() {
        return unanswered.size() == 1 && (readingBytes == 0 || !socket.config().isAutoRead());
    }

    /** A body is the route's to wait for, unless that has answered already. */
    @Override
    public boolean isUnfinished() {
        return unanswered.isEmpty() && (readingBytes > 0 || lines > 0 || (bytes > 0 && !decoded));
    }

    @Override
    public long requests() {
        return requests;
    }

    @Override
    public long heldBytes(long replyBytes) {
        long heads = unanswered.isEmpty() ? readingBytes : unansweredBytes;
        return (isServed() && heads <= SERVED_BYTES ? 0 : heads)
                + LINE_BYTES * lines
                + 2 * bytes
                + (piledUp ? Exchanges.unwrittenBytes(socket) : Math.min(Exchanges.unwrittenBytes(socket), replyBytes));
    }

    @Override
    public boolean isUpgraded() {
        return upgraded;
    }
}
