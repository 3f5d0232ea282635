package dev.statewire.transport.udp.netcode;

import java.nio.ByteBuffer;

/** Makes challenge tokens, which prove that a client receives at the address it sends from. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer here is a whole array.
final class Challenges {
    private static final int PLAIN_BYTES = 300 - Aead.TAG_BYTES;
    private static final byte[] NOTHING = new byte[0];

    private final Aead key;

    Challenges(byte[] key) {
        this.key = new Aead(key);
    }

    /** The body of a challenge packet, which the response repeats. Each sequence is for one client alone. */
    byte[] make(long sequence, long clientId, byte[] userData) {
        ByteBuffer plain = Netcode.buffer(PLAIN_BYTES).putLong(clientId).put(userData);
        return Netcode.buffer(Long.BYTES + PLAIN_BYTES + Aead.TAG_BYTES)
                .putLong(sequence)
                .put(key.seal(sequence, NOTHING, plain.array()))
                .array();
    }
}
