package dev.statewire.session.internal;

import dev.statewire.transport.ByteBudget;

/**
 * What one side of a session keeps to.
 *
 * @param maxInboundBytes the longest body that it reads
 * @param ackDelayNs how long an acknowledgement waits for a message to travel with
 */
public record SessionLimits(int maxInboundBytes, long bufferBytes, ByteBudget budget, long ackDelayNs) {
    /** The longest payload on a link whose bodies have this limit: one frame, or a batch of small ones. */
    public static int payloadBytes(int maxMessageBytes) {
        return Math.max(64 * 1024, maxMessageBytes) + FrameWriter.MAX_HEADER_BYTES;
    }
}
