package dev.statewire.transport.udp.netcode;

/** netcode's packets, in the order of their numbers, with the length of each one's body. */
public enum PacketType {
    /** Not sealed, and so not read as the others are. */
    REQUEST(-1),
    DENIED(0),
    CHALLENGE(308),
    RESPONSE(308),
    KEEP_ALIVE(8),
    /** Of any length: renet needs more than the standard's 1200 bytes. */
    PAYLOAD(-1),
    DISCONNECT(0),
    INVALID(-1);

    private static final PacketType[] ALL = values();

    private final int bodyBytes;

    PacketType(int bodyBytes) {
        this.bodyBytes = bodyBytes;
    }

    public static PacketType of(byte prefix) {
        return ALL[Math.min(prefix & 0x0f, ALL.length - 1)];
    }

    /** renetcode writes no bytes at all for sequence 0, so that is read too. */
    static int sequenceBytes(byte prefix) {
        return (prefix & 0xff) >> 4;
    }

    /** Whether a sealed packet of this type can have this length. */
    boolean fits(int length, byte prefix) {
        int body = length - 1 - sequenceBytes(prefix) - Aead.TAG_BYTES;
        return sequenceBytes(prefix) <= Long.BYTES && body >= 0 && (this == PAYLOAD || body == bodyBytes);
    }
}
