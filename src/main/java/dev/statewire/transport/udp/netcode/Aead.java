package dev.statewire.transport.udp.netcode;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.ChaCha20ParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** One key of the JDK's ChaCha20-Poly1305, with netcode's nonces. Safe for any thread. */
final class Aead {
    static final int KEY_BYTES = 32;
    static final int TAG_BYTES = 16;
    static final int LONG_NONCE_BYTES = 24;

    private static final byte[] CHACHA_CONSTANT = "expand 32-byte k".getBytes(US_ASCII);
    private static final ThreadLocal<Cipher> CIPHER = ThreadLocal.withInitial(() -> cipher("ChaCha20-Poly1305"));

    private final SecretKey key;

    Aead(byte[] key) {
        this.key = new SecretKeySpec(key, "ChaCha20");
    }

    /**
     * The key that XChaCha20 uses with this long nonce; its last eight bytes are then the sequence. HChaCha20 is a
     * ChaCha20 block without the final addition of the input, so the JDK does the rounds and this takes the input off.
     */
    static Aead extended(byte[] key, byte[] longNonce) {
        ByteBuffer nonce = ByteBuffer.wrap(longNonce).order(LITTLE_ENDIAN);
        ByteBuffer constant = ByteBuffer.wrap(CHACHA_CONSTANT).order(LITTLE_ENDIAN);
        try {
            Cipher chacha = cipher("ChaCha20");
            chacha.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(key, "ChaCha20"),
                    new ChaCha20ParameterSpec(Arrays.copyOfRange(longNonce, 4, 16), nonce.getInt(0)));
            ByteBuffer block = ByteBuffer.wrap(chacha.doFinal(new byte[64])).order(LITTLE_ENDIAN);
            ByteBuffer derived = ByteBuffer.allocate(KEY_BYTES).order(LITTLE_ENDIAN);
            for (int at = 0; at < 16; at += 4) {
                derived.putInt(at, block.getInt(at) - constant.getInt(at));
                derived.putInt(16 + at, block.getInt(48 + at) - nonce.getInt(at));
            }
            return new Aead(derived.array());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("ChaCha20 failed", e);
        }
    }

    static long sequenceOf(byte[] longNonce) {
        return ByteBuffer.wrap(longNonce).order(LITTLE_ENDIAN).getLong(16);
    }

    /** Writes the ciphertext and its tag into {@code out}. */
    void seal(long sequence, byte[] associated, ByteBuffer plain, byte[] out, int offset) {
        try {
            start(Cipher.ENCRYPT_MODE, sequence, associated)
                    .doFinal(plain.array(), plain.arrayOffset() + plain.position(), plain.remaining(), out, offset);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("ChaCha20-Poly1305 failed", e);
        }
    }

    byte[] seal(long sequence, byte[] associated, byte[] plain) {
        byte[] sealed = new byte[plain.length + TAG_BYTES];
        seal(sequence, associated, ByteBuffer.wrap(plain), sealed, 0);
        return sealed;
    }

    /** Opens the bytes from {@code offset} to the end; null if they are not authentic. */
    byte @Nullable [] open(long sequence, byte[] associated, byte[] sealed, int offset) {
        try {
            return start(Cipher.DECRYPT_MODE, sequence, associated).doFinal(sealed, offset, sealed.length - offset);
        } catch (AEADBadTagException forged) {
            return null;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("ChaCha20-Poly1305 failed", e);
        }
    }

    private Cipher start(int mode, long sequence, byte[] associated) throws GeneralSecurityException {
        IvParameterSpec nonce = new IvParameterSpec(ByteBuffer.allocate(12)
                .order(LITTLE_ENDIAN)
                .putLong(4, sequence)
                .array());
        Cipher cipher = CIPHER.get();
        try {
            cipher.init(mode, key, nonce);
        } catch (InvalidKeyException sameAsLastTime) {
            // The JDK refuses the key and nonce of its last use, even if that was to open a forgery of this packet.
            cipher = cipher("ChaCha20-Poly1305");
            cipher.init(mode, key, nonce);
        }
        cipher.updateAAD(associated);
        return cipher;
    }

    private static Cipher cipher(String name) {
        try {
            return Cipher.getInstance(name);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM has no " + name, e);
        }
    }
}
