package dev.statewire.transport.websocket;

import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.CloseStatus;
import dev.statewire.transport.internal.LinkBudget;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.LinkTable;
import dev.statewire.transport.internal.NettyLoop;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameEncoder;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.util.ReferenceCountUtil;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Either end of a WebSocket, after the upgrade. All channels share its one stream, and arrive as channel 2. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends in channelInactive.
final class WebSocketLink extends LinkEnd {
    private static final WriteBufferWaterMark BUFFER = new WriteBufferWaterMark(32 * 1024, 64 * 1024);
    private static final int BATCH_BYTES = 60 * 1024;
    private static final int MAX_CLOSE_CODE = 4999;

    /** No budget pays for those, so a peer that reads none of them gets no more. */
    private static final int MAX_UNWRITTEN_PONGS = 8;

    /** How long the peer has to read the last words. Closing at once could reset the connection over them. */
    private static final Duration LINGER = Duration.ofSeconds(5);

    private final io.netty.channel.Channel socket;
    private final LinkLimits limits;
    private final Consumer<Link> onEnd;
    private final Reassembly fragments;
    private final InboundMeter meter;
    private final Liveness liveness = new Liveness();
    private final boolean direct;
    private State state = State.OPEN;
    private int unwrittenPongs;
    private WebSocketCloseStatus closeStatus = WebSocketCloseStatus.NORMAL_CLOSURE;

    /** The next idle check, or the end of the linger; null while moving. */
    private Loop.@Nullable Timer timer;

    private enum State {
        OPEN,
        /** The close frame is out, and the peer's is awaited. */
        CLOSING,
        CLOSED
    }

    private WebSocketLink(
            io.netty.channel.Channel socket, boolean server, String path, LinkLimits limits, Consumer<Link> onEnd) {
        super("websocket", path, new NettyLoop(socket.eventLoop()), new LinkBudget(limits.budget()));
        this.socket = socket;
        this.direct = server && Outbound.suits(socket);
        this.limits = limits;
        this.onEnd = onEnd;
        this.fragments = new Reassembly(limits.maxBytes());
        this.meter = new InboundMeter(budget, liveness, fragments, server);
    }

    /** Adds the WebSocket handlers to the end of the socket's pipeline. */
    static WebSocketLink install(
            io.netty.channel.Channel socket, boolean server, String path, LinkLimits limits, Consumer<Link> onEnd) {
        WebSocketLink link = new WebSocketLink(socket, server, path, limits, onEnd);
        socket.config().setWriteBufferWaterMark(BUFFER);
        socket.pipeline()
                .addLast(
                        link.meter,
                        new WebSocket13FrameEncoder(!server),
                        new WebSocket13FrameDecoder(WebSocketDecoderConfig.newBuilder()
                                .expectMaskedFrames(server)
                                .maxFramePayloadLength(limits.maxBytes())
                                .closeOnProtocolViolation(false)
                                .build()),
                        link.new SocketEvents());
        link.scheduleIdleCheck();
        return link;
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        inbox.listen(null);
        EventLoop there = NettyLoop.of(target);
        if (target.equals(loop)) {
            there.execute(then);
            return;
        }
        flush();
        cancelTimer();
        socket.config().setAutoRead(false);
        // The events of the deregistration, and of a close just before it, still run here: hence one more task.
        socket.deregister()
                .addListener(gone -> loop.execute(() -> {
                    there.register(socket).addListener(registered -> there.execute(() -> arrive(target, then)));
                }));
    }

    private void arrive(Loop target, Runnable then) {
        loop = target;
        if (!socket.isActive()) {
            end("closed by the peer");
        } else if (state == State.OPEN) {
            scheduleIdleCheck();
        } else {
            linger();
        }
        then.run();
    }

    @Override
    public boolean isWritable(Channel channel) {
        return state == State.OPEN && socket.isWritable();
    }

    @Override
    public int batchBytes() {
        return BATCH_BYTES;
    }

    @Override
    public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
        if (state != State.OPEN) {
            return SendResult.NOT_CONNECTED;
        } else if (length > limits.maxBytes()) {
            return SendResult.TOO_LARGE;
        } else if (!socket.isWritable()) {
            return SendResult.FULL;
        }
        write(bytes, length, text);
        return SendResult.ACCEPTED;
    }

    private void write(byte[] bytes, int length, boolean text) {
        meter.traffic.sent(length);
        if (direct && Outbound.add(socket, bytes, length, text)) {
            return;
        }
        spill();
        ByteBuf payload = socket.alloc().ioBuffer(length).writeBytes(bytes, 0, length);
        socket.write(text ? new TextWebSocketFrame(payload) : new BinaryWebSocketFrame(payload), socket.voidPromise());
    }

    @Override
    public void flush() {
        if (direct) {
            Outbound.flush(socket);
        } else {
            socket.flush();
        }
    }

    private void spill() {
        if (direct) {
            Outbound.spill(socket);
        }
    }

    private ChannelFuture control(WebSocketFrame frame) {
        spill();
        return socket.writeAndFlush(frame);
    }

    @Override
    public void setPaused(boolean paused) {
        inbox.setPaused(paused);
        read();
    }

    @Override
    protected void read() {
        socket.config().setAutoRead(state != State.OPEN || inbox.isFlowing());
    }

    @Override
    public void close(byte[] lastWords) {
        inbox.finish();
        if (state == State.OPEN && lastWords.length > 0) {
            write(lastWords, lastWords.length, true);
        }
        beginClose();
    }

    @Override
    public void abort(String reason) {
        meter.discard();
        inbox.dropHeld();
        hangUp(reason);
    }

    /** The listener still gets what has come. */
    private void hangUp(String reason) {
        inbox.closed(reason);
        socket.close();
    }

    @Override
    public void blamePeer() {
        if (closeStatus.equals(WebSocketCloseStatus.NORMAL_CLOSURE)) {
            closeStatus = WebSocketCloseStatus.POLICY_VIOLATION;
        }
    }

    @Override
    public Optional<SocketAddress> stranger() {
        return Optional.ofNullable(socket.remoteAddress());
    }

    private void beginClose() {
        if (state == State.OPEN) {
            state = State.CLOSING;
            control(closeFrame());
            linger();
        }
    }

    /** A frame that could not be read keeps the code of its fault. */
    private CloseWebSocketFrame closeFrame() {
        CloseStatus said = ownClose;
        return said == null
                ? new CloseWebSocketFrame(closeStatus)
                : new CloseWebSocketFrame(meter.isDiscarding() ? closeStatus.code() : said.code(), said.reason());
    }

    private void linger() {
        cancelTimer();
        timer = loop.schedule(LINGER.toNanos(), socket::close);
        read();
    }

    private void receive(WebSocketFrame frame) {
        meter.frameRead(frame.content().readableBytes());
        if (frame instanceof CloseWebSocketFrame close) {
            peersClose = close.statusCode() < 0 ? null : new CloseStatus(close.statusCode(), close.reasonText());
            closeStatus = close.statusCode() < 0
                    ? closeStatus
                    : close.statusCode() > MAX_CLOSE_CODE
                            ? WebSocketCloseStatus.PROTOCOL_ERROR
                            : WebSocketCloseStatus.valueOf(close.statusCode());
            beginClose();
            hangUp("closed by the peer (" + (close.statusCode() + " " + Text.printable(close.reasonText())).strip()
                    + ")");
        } else if (frame instanceof PongWebSocketFrame) {
            liveness.pongRead(loop.nowNs());
        } else if (frame instanceof PingWebSocketFrame) {
            if (isWritable(Channel.ORDERED) && unwrittenPongs < MAX_UNWRITTEN_PONGS) {
                unwrittenPongs++;
                control(new PongWebSocketFrame(frame.content().retain())).addListener(written -> unwrittenPongs--);
            }
        } else if (state == State.OPEN && !meter.isDiscarding()) {
            byte[] payload = fragments.add(frame);
            if (payload != null) {
                inbox.message(Channel.ORDERED.id(), payload, fragments.isText());
                if (inbox.heldBytes() > InboundMeter.FREE_BYTES && !budget.allows(inbox.heldBytes())) {
                    abort(LinkBudget.FULL);
                } else if (!inbox.isFlowing()) {
                    read();
                }
            }
        }
    }

    /** RFC 6455 calls this failing the connection: nothing after the fault is read, and the close gives its kind. */
    private void fail(CorruptedWebSocketFrameException fault) {
        String problem = Causes.describe(fault);
        meter.discard();
        fragments.clear();
        closeStatus = fault.closeStatus();
        if (!closeStatus.equals(WebSocketCloseStatus.TRY_AGAIN_LATER)) {
            inbox.malformed(problem);
        }
        inbox.closed(problem);
        beginClose();
    }

    private final class SocketEvents extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            try {
                if (message instanceof WebSocketFrame frame) {
                    receive(frame);
                }
            } finally {
                ReferenceCountUtil.release(message);
            }
        }

        @Override
        public void channelWritabilityChanged(ChannelHandlerContext context) {
            if (socket.isWritable()) {
                // Netty says this in the middle of a flush, and the listener must not be called from inside its own
                // call.
                LinkTable.onLoopOf(WebSocketLink.this, inbox::writable);
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
            if (failure instanceof CorruptedWebSocketFrameException fault) {
                fail(fault);
            } else {
                hangUp(Causes.describe(failure));
            }
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            end("the connection was lost");
        }
    }

    private void end(String reason) {
        spill();
        state = State.CLOSED;
        cancelTimer();
        onEnd.accept(this);
        inbox.end(reason);
    }

    private void scheduleIdleCheck() {
        timer = loop.schedule(Liveness.checkIntervalNs(limits.idleTimeout()), this::checkIdle);
    }

    private void checkIdle() {
        Liveness.Verdict verdict = liveness.check(!socket.config().isAutoRead());
        if (verdict == Liveness.Verdict.DEAD) {
            hangUp("nothing heard for " + limits.idleTimeout().toMillis() + " ms");
            return;
        }
        if (verdict == Liveness.Verdict.NEEDS_PING && socket.isWritable()) {
            liveness.startProbe(loop.nowNs());
            control(new PingWebSocketFrame());
        }
        scheduleIdleCheck();
    }

    /** Each call starts the measurement of the round trip that the next will give. */
    @Override
    public LinkStats stats() {
        if (isWritable(Channel.ORDERED) && liveness.startProbe(loop.nowNs())) {
            control(new PingWebSocketFrame());
        }
        return meter.traffic.stats(liveness.roundTripNs(), 0, loop.nowNs());
    }

    @Override
    public long heardNs() {
        return liveness.heardNs();
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel();
            timer = null;
        }
    }
}
