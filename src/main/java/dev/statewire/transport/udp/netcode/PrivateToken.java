package dev.statewire.transport.udp.netcode;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The part of a connect token that only the issuer and the server can read. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer here is a whole array.
public record PrivateToken(long clientId, ConnectionParameters parameters, byte[] userData) {
    static final int SEALED_BYTES = 1024;

    public PrivateToken {
        userData = padded(userData);
    }

    /** A copy of user data at its full length. Throws {@link IllegalArgumentException} if it is longer. */
    public static byte[] padded(byte[] userData) {
        if (userData.length > Netcode.USER_DATA_BYTES) {
            throw new IllegalArgumentException("a token's user data is at most " + Netcode.USER_DATA_BYTES + " bytes");
        }
        return Arrays.copyOf(userData, Netcode.USER_DATA_BYTES);
    }

    byte[] plain(boolean renet) {
        ByteBuffer out = Netcode.buffer(SEALED_BYTES - Aead.TAG_BYTES).putLong(clientId);
        parameters.write(out, renet);
        return out.put(userData).array();
    }

    byte[] seal(byte[] key, long protocolId, long expires, byte[] nonce, boolean renet) {
        return Aead.extended(key, nonce).seal(Aead.sequenceOf(nonce), associated(protocolId, expires), plain(renet));
    }

    /** Null if it is not authentic, or not valid. Its form cannot be told, so addresses are read as the standard's. */
    static @Nullable PrivateToken open(byte[] sealed, byte[] key, long protocolId, long expires, byte[] nonce) {
        byte[] plain =
                Aead.extended(key, nonce).open(Aead.sequenceOf(nonce), associated(protocolId, expires), sealed, 0);
        return plain == null ? null : read(plain);
    }

    static @Nullable PrivateToken read(byte[] plain) {
        try {
            ByteBuffer in = Netcode.wrap(plain);
            return new PrivateToken(
                    in.getLong(), ConnectionParameters.read(in, false), Netcode.take(in, Netcode.USER_DATA_BYTES));
        } catch (IllegalArgumentException | BufferUnderflowException invalid) {
            return null;
        }
    }

    private static byte[] associated(long protocolId, long expires) {
        return Netcode.putHead(Netcode.buffer(Netcode.headBytes() + Long.BYTES), protocolId)
                .putLong(expires)
                .array();
    }
}
