package dev.statewire.transport.http;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.statewire.transport.internal.Strangers;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.AbstractSniHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Counts one connection of an HTTP server as a stranger, for as long as the server waits for its client: for a request, for
 * the rest of one, or for a reply to be read. Add it first to the pipeline; it leaves at an upgrade. On the socket's thread.
 */
@ChannelHandler.Sharable // It moves within its one pipeline.
@SuppressWarnings("FutureReturnValueIgnored") // A failed close has closed.
public final class ConnectionGuard extends ChannelDuplexHandler {
    /** For a new connection's first request, and for the head of any that has begun. */
    private static final int REQUEST_SECONDS = 10;

    /** An engine, and a record that has come in part. */
    private static final int TLS_BYTES = 16 * 1024;

    private final Channel socket;
    private final Strangers strangers;
    private final Strangers.Stranger stranger;
    private final Function<ChannelPipeline, @Nullable Exchanges> otherProtocol;

    /** Null until the server has chosen its protocol. */
    private @Nullable Exchanges exchanges;

    private @Nullable ScheduledFuture<?> deadline;
    private long requests;
    private long replyBytes = Exchanges.REPLY_BYTES;
    private boolean behindTls;
    private boolean reading;
    private boolean gone;

    /** @param otherProtocol gives null for a pipeline that has no codec but perhaps HTTP/1's */
    public ConnectionGuard(
            Channel socket, Strangers strangers, Function<ChannelPipeline, @Nullable Exchanges> otherProtocol) {
        this.socket = socket;
        this.stranger = strangers.enter(socket.remoteAddress(), this::abort);
        this.strangers = strangers;
        this.otherProtocol = otherProtocol;
    }

    /** Says that a reply on this connection may be so large. */
    public void expectReply(long bytes) {
        replyBytes = Math.max(replyBytes, bytes);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        gone = false;
        weigh();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (!(message instanceof ByteBuf bytes)) {
            context.fireChannelRead(message);
            return;
        }
        // The server builds its pipeline as it reads, and no request may pass before that is watched.
        while (exchanges == null && !gone && bytes.isReadable()) {
            if (!behindTls && moveBehindTls()) {
                context.fireChannelRead(bytes);
                return;
            }
            exchanges = findProtocol();
            if (exchanges == null) {
                context.fireChannelRead(context.alloc().buffer(1).writeBytes(bytes, 1));
            }
        }
        Exchanges now = exchanges;
        if (now == null || !socket.isActive()) {
            bytes.release();
            return;
        } else if (!strangers.allows(now.beforeRead(bytes))) {
            bytes.release();
            abort();
            return;
        }
        reading = true;
        context.fireChannelRead(bytes);
        reading = false;
        now.afterRead();
        weigh();
    }

    private boolean moveBehindTls() {
        ChannelPipeline pipeline = socket.pipeline();
        ChannelHandlerContext tls = pipeline.context(SslHandler.class);
        tls = tls == null ? pipeline.context(AbstractSniHandler.class) : tls;
        if (tls != null) {
            behindTls = true;
            pipeline.remove(this).addAfter(tls.name(), null, this);
        }
        return behindTls;
    }

    private @Nullable Exchanges findProtocol() {
        ChannelPipeline pipeline = socket.pipeline();
        ChannelHandlerContext codec = pipeline.context(HttpResponseEncoder.class);
        codec = codec == null ? pipeline.context(HttpServerCodec.class) : codec;
        if (codec == null) {
            return otherProtocol.apply(pipeline);
        }
        Http1Exchanges http1 = new Http1Exchanges(socket);
        pipeline.addAfter(codec.name(), null, http1);
        return http1;
    }

    @Override
    public void flush(ChannelHandlerContext context) {
        context.flush();
        if (!reading) {
            weigh();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        context.fireChannelWritabilityChanged();
        if (!reading) {
            weigh();
        }
    }

    /** The server would log a broken connection once for each reply that was waiting. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        if (failure instanceof IOException) {
            abort();
        } else {
            context.fireExceptionCaught(failure);
        }
    }

    private void weigh() {
        if (exchanges != null && exchanges.isUpgraded() && !gone) {
            upgraded(exchanges);
        }
        if (gone) {
            return;
        }
        Exchanges now = exchanges;
        if (now != null && now.requests() != requests) {
            requests = now.requests();
            leave();
        }
        boolean served = now != null && now.isServed();
        stranger.hold(!served, (now == null ? 0 : now.heldBytes(replyBytes)) + (behindTls && !served ? TLS_BYTES : 0));
        if (requests > 0 && now != null && !now.isUnfinished()) {
            cancelDeadline();
        } else if (deadline == null) {
            deadline = socket.eventLoop().schedule(this::abort, REQUEST_SECONDS, SECONDS);
        }
    }

    /** To HTTP/2 in clear text, or to something that is no longer HTTP. */
    private void upgraded(Exchanges old) {
        ChannelPipeline pipeline = socket.pipeline();
        if (old instanceof ChannelHandler handler && pipeline.context(handler) != null) {
            pipeline.remove(handler);
        }
        exchanges = otherProtocol.apply(pipeline);
        if (exchanges == null) {
            pipeline.remove(this);
        }
    }

    /** From any thread. Past the other handlers, which would wait for the client to read what they have written. */
    private void abort() {
        ChannelHandlerContext first = socket.pipeline().firstContext();
        (first == null ? socket : first).close();
    }

    private void leave() {
        stranger.leave();
        cancelDeadline();
    }

    private void cancelDeadline() {
        if (deadline != null) {
            deadline.cancel(false);
            deadline = null;
        }
    }

    /** Also as the connection closes. */
    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
        gone = true;
        leave();
    }
}
