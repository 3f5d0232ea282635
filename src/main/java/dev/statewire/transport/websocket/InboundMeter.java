package dev.statewire.transport.websocket;

import dev.statewire.transport.LinkStats;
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
    private final Reassembly fragments;
    private final boolean masked;
    private boolean discarding;
    private boolean heard;
    private long heardNs = Long.MIN_VALUE;

    /** Those that are in no whole frame yet. */
    private long unfinishedBytes;

    private long chargedBytes;

    InboundMeter(Budget budget, Reassembly fragments, boolean masked) {
        this.fragments = fragments;
        this.masked = masked;
        this.budget = budget;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        heard = true;
        heardNs = System.nanoTime();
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

    /** When the ping that measures the round trip was sent; 0 when none is out. */
    private long probeNs;

    private long roundTripNs;

    /** Whether to send a ping now, to measure the round trip. */
    boolean startProbe(long nowNs) {
        boolean idle = probeNs == 0;
        probeNs = idle ? nowNs : probeNs;
        return idle;
    }

    void pongRead(long nowNs) {
        roundTripNs = probeNs == 0 ? roundTripNs : nowNs - probeNs;
        probeNs = 0;
    }

    LinkStats stats(long nowNs) {
        return traffic.stats(roundTripNs, 0, nowNs);
    }

    void frameRead(int payloadBytes) {
        int lengthBytes = payloadBytes < 126 ? 0 : payloadBytes < 1 << 16 ? 2 : 8;
        unfinishedBytes -= 2L + lengthBytes + (masked ? MASK_BYTES : 0) + payloadBytes;
    }

    long heardNs() {
        return heardNs;
    }

    /** Whether anything has come since the last call. */
    boolean takeHeard() {
        boolean was = heard;
        heard = false;
        return was;
    }
}
