package dev.statewire.session.internal;

import dev.statewire.transport.ByteBudget;

/**
 * What one side of a session keeps to.
 *
 * @param maxInboundBytes the longest body that it reads
 * @param budget pays once for each message, however many sessions hold it
 * @param share says how much this session may hold, and hears how much it does
 * @param ackDelayNs how long an acknowledgement waits for a message to travel with
 */
public record SessionLimits(int maxInboundBytes, long bufferBytes, ByteBudget budget, Share share, long ackDelayNs) {
    /** With no share but what the budget allows. */
    public SessionLimits(int maxInboundBytes, long bufferBytes, ByteBudget budget, long ackDelayNs) {
        this(maxInboundBytes, bufferBytes, budget, Share.ALL, ackDelayNs);
    }

    /** The longest payload on a link whose bodies have this limit: one frame, or a batch of small ones. */
    public static int payloadBytes(int maxMessageBytes) {
        return Math.max(64 * 1024, maxMessageBytes) + FrameWriter.MAX_HEADER_BYTES;
    }
}
