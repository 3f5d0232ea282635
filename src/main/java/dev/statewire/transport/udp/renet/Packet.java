package dev.statewire.transport.udp.renet;

import java.util.List;

/** What one netcode payload holds. */
sealed interface Packet {
    /** The longest small message, and the length of every slice but a message's last. */
    int SLICE_BYTES = 1200;

    long sequence();

    /** A small message; its id is 0 on an unreliable channel. */
    record Message(long id, byte[] bytes) {}

    record Small(long sequence, int channel, boolean reliable, List<Message> messages) implements Packet {}

    record Slice(long sequence, int channel, boolean reliable, long message, long index, int count, byte[] bytes)
            implements Packet {}

    /** Inclusive. */
    record Range(long low, long high) {}

    /** The ranges are highest first. */
    record Ack(long sequence, List<Range> ranges) implements Packet {}

    static int slices(int messageBytes) {
        return (messageBytes + SLICE_BYTES - 1) / SLICE_BYTES;
    }
}
