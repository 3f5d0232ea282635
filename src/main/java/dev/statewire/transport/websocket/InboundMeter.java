package dev.statewire.transport.websocket;

import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.internal.Traffic;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.IOException;

/** Watches raw bytes come in: any of them shows life, and those of an unfinished message are charged to the budget. */
final class InboundMeter extends ChannelInboundHandlerAdapter {
    /** Up to here a message costs less than the socket does. */
    private static final int FREE_BYTES = 4096;

    private static final int CONTROL_HEADER_BYTES = 6;

    final Traffic traffic = new Traffic(System.nanoTime());
    private final ByteBudget budget;
    private boolean heard;
    private long heardNs = Long.MIN_VALUE;
    private long unfinishedBytes;
    private long chargedBytes;

    InboundMeter(ByteBudget budget) {
        this.budget = budget;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws IOException {
        heard = true;
        heardNs = System.nanoTime();
        if (message instanceof ByteBuf bytes) {
            traffic.received(bytes.readableBytes());
            unfinishedBytes += bytes.readableBytes();
        }
        context.fireChannelRead(message);
        if (unfinishedBytes > FREE_BYTES) {
            if (!budget.allows(unfinishedBytes)) {
                throw new IOException("the server's buffers are full");
            }
            budget.add(unfinishedBytes - chargedBytes);
            chargedBytes = unfinishedBytes;
        }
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

    void controlFrameRead(int payloadBytes) {
        unfinishedBytes = Math.max(0, unfinishedBytes - payloadBytes - CONTROL_HEADER_BYTES);
    }

    void messageRead() {
        unfinishedBytes = 0;
        if (chargedBytes != 0) {
            budget.add(-chargedBytes);
            chargedBytes = 0;
        }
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
