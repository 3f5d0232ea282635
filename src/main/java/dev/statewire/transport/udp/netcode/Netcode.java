package dev.statewire.transport.udp.netcode;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;

/** The standard's constants, and the helpers that all its parts use. */
public final class Netcode {
    public static final int KEY_BYTES = Aead.KEY_BYTES;
    public static final int USER_DATA_BYTES = 256;

    /** The longest datagram that renet reads. */
    public static final int MAX_DATAGRAM_BYTES = 1400;

    static final int REQUEST_BYTES = 1078;
    static final long SECOND_NS = 1_000_000_000;

    private static final byte[] VERSION = "NETCODE 1.02\0".getBytes(US_ASCII);
    private static final SecureRandom RANDOM = new SecureRandom();

    private Netcode() {}

    public static byte[] random(int bytes) {
        byte[] value = new byte[bytes];
        RANDOM.nextBytes(value);
        return value;
    }

    public static long randomLong() {
        return RANDOM.nextLong();
    }

    /**
     * Where a connection starts to count. A token's keys can meet a second connection, after a restart or on another
     * server, and counting from zero would then repeat nonces. It is from 2^61 to 2^62, far below the handshake's.
     */
    static long firstSequence() {
        return 1L << 61 | RANDOM.nextLong() >>> 3;
    }

    /** Says, from its size and first byte alone, whether a datagram is worth copying. */
    public static boolean couldBePacket(int length, byte prefix) {
        return prefix == 0
                ? length == REQUEST_BYTES
                : length <= MAX_DATAGRAM_BYTES && PacketType.of(prefix).fits(length, prefix);
    }

    static ByteBuffer buffer(int bytes) {
        return ByteBuffer.allocate(bytes).order(LITTLE_ENDIAN);
    }

    static ByteBuffer wrap(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
    }

    static byte[] take(ByteBuffer in, int length) {
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    /** Writes the version and the protocol id, with which tokens, requests and associated data all begin. */
    static ByteBuffer putHead(ByteBuffer out, long protocolId) {
        return out.put(VERSION).putLong(protocolId);
    }

    static int headBytes() {
        return VERSION.length + Long.BYTES;
    }

    static boolean hasVersionAt(byte[] bytes, int offset) {
        return bytes.length >= offset + VERSION.length
                && Arrays.equals(bytes, offset, offset + VERSION.length, VERSION, 0, VERSION.length);
    }

    static ByteBuffer afterVersion(byte[] bytes, int offset) {
        return wrap(bytes).position(offset + VERSION.length);
    }
}
