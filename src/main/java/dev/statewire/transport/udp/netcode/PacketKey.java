package dev.statewire.transport.udp.netcode;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Seals and opens the packets of one direction. */
final class PacketKey {
    private final Aead aead;
    private final long protocolId;

    PacketKey(byte[] key, long protocolId) {
        this.aead = new Aead(key);
        this.protocolId = protocolId;
    }

    @SuppressWarnings("EnumOrdinal") // The order of the types is their number on the wire.
    byte[] seal(PacketType type, long sequence, ByteBuffer body) {
        int sequenceBytes = Math.max(1, (Long.SIZE - Long.numberOfLeadingZeros(sequence) + 7) / 8);
        byte[] packet = new byte[1 + sequenceBytes + body.remaining() + Aead.TAG_BYTES];
        packet[0] = (byte) (sequenceBytes << 4 | type.ordinal());
        for (int i = 0; i < sequenceBytes; i++) {
            packet[1 + i] = (byte) (sequence >>> (8 * i));
        }
        aead.seal(sequence, associated(packet[0]), body, packet, 1 + sequenceBytes);
        return packet;
    }

    /** Whether the datagram has the shape of a sealed packet. Nothing below may be called unless it has. */
    static boolean isSealed(byte[] datagram) {
        return datagram.length > 0 && datagram[0] != 0 && Netcode.couldBePacket(datagram.length, datagram[0]);
    }

    /** Unsigned. */
    static long sequenceOf(byte[] packet) {
        long sequence = 0;
        for (int i = 0; i < PacketType.sequenceBytes(packet[0]); i++) {
            sequence |= (packet[1 + i] & 0xffL) << (8 * i);
        }
        return sequence;
    }

    /** The body; null if the packet is not authentic. */
    byte @Nullable [] open(byte[] packet) {
        return aead.open(sequenceOf(packet), associated(packet[0]), packet, 1 + PacketType.sequenceBytes(packet[0]));
    }

    private byte[] associated(byte prefix) {
        return Netcode.putHead(Netcode.buffer(Netcode.headBytes() + 1), protocolId)
                .put(prefix)
                .array();
    }
}
