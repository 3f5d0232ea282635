package dev.statewire.internal;

import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.util.List;

/** Checks a release's signature: RSA PKCS#1 v1.5 or ECDSA over SHA-256, or Ed25519. */
public final class Signatures {
    private Signatures() {}

    public static boolean verify(PublicKey key, byte[] body, byte[] signature) {
        return schemes(key).stream().anyMatch(scheme -> verifies(scheme, key, body, signature));
    }

    private static List<String> schemes(PublicKey key) {
        if (key instanceof ECPublicKey) {
            // openssl writes DER; WebCrypto and .NET write r and s side by side.
            return List.of("SHA256withECDSA", "SHA256withECDSAinP1363Format");
        }
        return List.of(key instanceof RSAPublicKey ? "SHA256withRSA" : "Ed25519");
    }

    private static boolean verifies(String scheme, PublicKey key, byte[] body, byte[] signature) {
        try {
            Signature verifier = Signature.getInstance(scheme);
            verifier.initVerify(key);
            verifier.update(body);
            return verifier.verify(signature);
        } catch (SignatureException madeForAnotherKindOfKey) {
            return false;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM cannot verify " + scheme, e);
        }
    }
}
