package dev.statewire.update;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.Base64;
import java.util.List;

/** Someone who signs packages. */
public record Publisher(KeyPair keys, String scheme) {
    public static final Publisher RSA = create("RSA", 2048, "SHA256withRSA");
    public static final Publisher ECDSA = create("EC", 256, "SHA256withECDSA");
    public static final Publisher ED25519 = create("Ed25519", 255, "Ed25519");

    public static Publisher create(String algorithm, int bits, String scheme) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
            generator.initialize(bits);
            return new Publisher(generator.generateKeyPair(), scheme);
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    public static byte[] body(String version) {
        return ("{\"product\":\"demo\",\"version\":\"" + version + "\"}").getBytes(UTF_8);
    }

    public static String pem(String label, byte[] der) {
        return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
                .formatted(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der), label);
    }

    public String publicPem() {
        return pem("PUBLIC KEY", keys.getPublic().getEncoded());
    }

    public String sign(byte[] body) {
        try {
            Signature signer = Signature.getInstance(scheme);
            signer.initSign(keys.getPrivate());
            signer.update(body);
            return Base64.getEncoder().encodeToString(signer.sign());
        } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
        }
    }

    public FetchedPackage signed(byte[] body) {
        return new FetchedPackage(body, List.of(sign(body)));
    }

    public Verifier verifier() {
        return new TrustedKeys(List.of(keys.getPublic()));
    }
}
