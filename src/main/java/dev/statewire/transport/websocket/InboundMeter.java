package dev.statewire.transport.websocket;

import dev.statewire.transport.internal.Budget;
import dev.statewire.transport.internal.LinkBudget;
import dev.statewire.transport.internal.Traffic;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.util.ReferenceCountUtil;

/** Watches raw bytes come in: any of them shows life, and those of an unfinished message are charged to the budget. */
final class InboundMeter extends ChannelInboundHandlerAdapter {
    /** Up to here a message costs less than the socket does. */
    static final int FREE_BYTES = 4096;

    private static final int MASK_BYTES = 4;

    final Traffic traffic = new Traffic(System.nanoTime());
    private final Budget budget;
    private final Liveness liveness;
    private final Reassembly fragments;
    private final boolean masked;
    private boolean discarding;

    /** Those that are in no whole frame yet. */
    private long unfinishedBytes;

    private long chargedBytes;

    InboundMeter(Budget budget, Liveness liveness, Reassembly fragments, boolean masked) {
        this.liveness = liveness;
        this.fragments = fragments;
        this.masked = masked;
        this.budget = budget;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        liveness.heard(System.nanoTime());
        int bufferBytes = 0;
        if (message instanceof ByteBuf bytes) {
            traffic.received(bytes.readableBytes());
            unfinishedBytes += bytes.readableBytes();
            bufferBytes = bytes.capacity();
        }
        if (discarding) {
            ReferenceCountUtil.release(message);
            return;
        }
        context.fireChannelRead(message);
        // One byte that is left over keeps the whole buffer.
        long held = fragments.heldBytes() + (unfinishedBytes == 0 ? 0 : Math.max(unfinishedBytes, bufferBytes));
        long due = held > FREE_BYTES && !discarding ? held : 0;
        if (due > chargedBytes && !budget.allows(due)) {
            throw new CorruptedWebSocketFrameException(WebSocketCloseStatus.TRY_AGAIN_LATER, LinkBudget.FULL);
        }
        budget.add(due - chargedBytes);
        chargedBytes = due;
    }

    /** Nothing more reaches the decoder. */
    void discard() {
        discarding = true;
    }

    boolean isDiscarding() {
        return discarding;
    }

    void frameRead(int payloadBytes) {
        int lengthBytes = payloadBytes < 126 ? 0 : payloadBytes < 1 << 16 ? 2 : 8;
        unfinishedBytes -= 2L + lengthBytes + (masked ? MASK_BYTES : 0) + payloadBytes;
    }
}
