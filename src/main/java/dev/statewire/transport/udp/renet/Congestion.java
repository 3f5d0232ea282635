package dev.statewire.transport.udp.renet;

/**
 * How many bytes may be under way. The window grows with acknowledgements and shrinks once for each round trip with a
 * loss. Its floor is above what a game's steady traffic needs, so random loss slows bulk transfers alone.
 */
final class Congestion {
    private static final int PACKET_BYTES = 1250;
    private static final long MIN_BYTES = 8L * PACKET_BYTES;
    private static final long MAX_BYTES = 1 << 20;

    private long windowBytes = 32L * PACKET_BYTES;
    private long thresholdBytes = MAX_BYTES;
    private long flyingBytes;

    /** Losses of packets below this number belong to the round that has shrunk the window already. */
    private long recoveredAt;

    /** Whether anything has been acknowledged since the window last shrank. */
    private boolean heard = true;

    boolean isOpen() {
        return flyingBytes < windowBytes;
    }

    void sent(int bytes) {
        flyingBytes += bytes;
    }

    void acknowledged(int bytes, long sequence) {
        // A window that is not used has not been tested, and does not grow.
        if (sequence >= recoveredAt && 2 * flyingBytes >= windowBytes) {
            long growth = windowBytes < thresholdBytes ? bytes : (long) PACKET_BYTES * bytes / windowBytes;
            windowBytes = Math.min(MAX_BYTES, windowBytes + growth);
        }
        flyingBytes -= bytes;
        heard = true;
    }

    void lost(int bytes, long sequence, long nextSequence) {
        flyingBytes -= bytes;
        if (sequence >= recoveredAt) {
            recoveredAt = nextSequence;
            windowBytes = Math.max(MIN_BYTES, windowBytes * 7 / 10);
            // As in TCP, one silence lowers the threshold once, so that the window is soon back after an outage.
            thresholdBytes = heard ? windowBytes : thresholdBytes;
            heard = false;
        }
    }
}
