package dev.statewire.update;

import dev.statewire.internal.Sha256;
import dev.statewire.internal.Signatures;
import dev.statewire.update.signature.KeyFile;
import java.io.IOException;
import java.nio.file.Path;
import java.security.PublicKey;
import java.security.interfaces.RSAPublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jboss.logging.Logger;

/** Trusts a signature that any one of its keys made: RSA PKCS#1 v1.5 or ECDSA P-256 over SHA-256, or Ed25519. */
public final class TrustedKeys implements Verifier {
    private static final Logger LOG = Logger.getLogger(TrustedKeys.class);
    private static final int SAFE_RSA_BITS = 2048;

    private final List<PublicKey> keys;

    TrustedKeys(List<PublicKey> keys) {
        this.keys = List.copyOf(keys);
    }

    /**
     * Reads every key in these files, and logs a warning for a weak one.
     *
     * @throws IOException if a file holds no usable public key; the message says what it holds instead
     */
    public static TrustedKeys read(List<Path> files) throws IOException {
        List<PublicKey> keys = new ArrayList<>();
        for (Path file : files) {
            for (PublicKey key : KeyFile.read(file)) {
                if (key instanceof RSAPublicKey rsa && rsa.getModulus().bitLength() < SAFE_RSA_BITS) {
                    LOG.warnf(
                            "%s holds a weak RSA key of %d bits; move to %d bits or more",
                            file, rsa.getModulus().bitLength(), SAFE_RSA_BITS);
                }
                keys.add(key);
            }
        }
        return new TrustedKeys(keys);
    }

    @Override
    public Optional<String> verify(byte[] body, byte[] signature) {
        return keys.stream()
                .filter(key -> Signatures.verify(key, body, signature))
                .findFirst()
                .map(key -> "sha256:" + Sha256.hex(key.getEncoded()));
    }
}
