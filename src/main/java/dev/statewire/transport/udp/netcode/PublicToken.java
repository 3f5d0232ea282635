package dev.statewire.transport.udp.netcode;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A connect token as the client holds it. Times are seconds since 1970.
 *
 * @param sealed the private part
 */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer here is a whole array.
public record PublicToken(
        long protocolId, long created, long expires, byte[] nonce, byte[] sealed, ConnectionParameters parameters) {
    private static final int STANDARD_BYTES = 2048;

    /** Makes a token, in renet's form or the standard's. */
    public static byte[] issue(
            PrivateToken secret, byte[] key, long protocolId, long created, long expires, boolean renet) {
        return issue(secret, key, protocolId, created, expires, Netcode.random(Aead.LONG_NONCE_BYTES), renet);
    }

    static byte[] issue(
            PrivateToken secret, byte[] key, long protocolId, long created, long expires, byte[] nonce, boolean renet) {
        ByteBuffer out = Netcode.buffer(STANDARD_BYTES);
        if (renet) {
            out.putLong(secret.clientId());
        }
        Netcode.putHead(out, protocolId)
                .putLong(created)
                .putLong(expires)
                .put(nonce)
                .put(secret.seal(key, protocolId, expires, nonce, renet));
        secret.parameters().write(out, renet);
        return renet ? Arrays.copyOf(out.array(), out.position()) : out.array();
    }

    /** Reads either form. Throws {@link IllegalArgumentException}, naming the fault, for anything else. */
    public static PublicToken read(byte[] bytes) {
        boolean renet = !Netcode.hasVersionAt(bytes, 0);
        if (renet && !Netcode.hasVersionAt(bytes, Long.BYTES)) {
            throw new IllegalArgumentException("not a netcode 1.02 connect token");
        }
        try {
            ByteBuffer in = Netcode.afterVersion(bytes, renet ? Long.BYTES : 0);
            PublicToken token = new PublicToken(
                    in.getLong(),
                    in.getLong(),
                    in.getLong(),
                    Netcode.take(in, Aead.LONG_NONCE_BYTES),
                    Netcode.take(in, PrivateToken.SEALED_BYTES),
                    ConnectionParameters.read(in, renet));
            if (Long.compareUnsigned(token.created, token.expires) > 0) {
                throw new IllegalArgumentException("the token expired before it was made");
            }
            return token;
        } catch (BufferUnderflowException e) {
            throw new IllegalArgumentException("the token is cut short", e);
        }
    }

    /** The packet that asks a server to connect. */
    byte[] request() {
        return Netcode.putHead(Netcode.buffer(Netcode.REQUEST_BYTES).put((byte) 0), protocolId)
                .putLong(expires)
                .put(nonce)
                .put(sealed)
                .array();
    }
}
