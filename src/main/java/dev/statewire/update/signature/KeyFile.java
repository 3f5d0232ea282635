package dev.statewire.update.signature;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.EdECPublicKey;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the public keys in one file: PEM, DER or bare base64; keys or certificates. */
public final class KeyFile {
    public static final int MAX_BYTES = 1 << 20;

    private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,60})-----");
    private static final Pattern SPACE = Pattern.compile("\\\\[rn]|[\\s\\u00a0]");
    private static final byte[] RSA_ENCRYPTION = Der.sequence(Der.oid("2a864886f70d010101"), Der.tagged(0x05));

    /** The last three are read only to be named in the refusal. */
    private static final List<String> ALGORITHMS = List.of("RSA", "EC", "EdDSA", "DSA", "XDH", "RSASSA-PSS");

    private final Path file;

    private KeyFile(Path file) {
        this.file = file;
    }

    /** At least one key, each of a kind that {@link TrustedKeys} can use. */
    public static List<PublicKey> read(Path file) throws IOException {
        return new KeyFile(file).keys();
    }

    private List<PublicKey> keys() throws IOException {
        byte[] bytes = bytes();
        String text = Text.decode(bytes);
        List<PublicKey> keys = pemKeys(text.replaceAll("(?m)^[ \\t]*#.*", ""));
        if (keys.isEmpty()) {
            keys.add(fromDer(bytes)
                    .or(() -> fromBase64(text))
                    .orElseThrow(() -> refusal(WrongKeyFile.describe(bytes, text))));
        }
        for (PublicKey key : keys) {
            requireSupported(key);
        }
        return keys;
    }

    private byte[] bytes() throws IOException {
        if (Files.isDirectory(file)) {
            throw refusal("is a directory; list the key files in it");
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        } catch (IOException e) {
            throw new IOException(Causes.describe(e), e);
        }
        if (bytes.length > MAX_BYTES) {
            throw refusal("is over 1 MiB, too large for a key file");
        }
        return bytes;
    }

    private List<PublicKey> pemKeys(String text) throws IOException {
        List<PublicKey> keys = new ArrayList<>();
        for (Matcher begin = BEGIN.matcher(text); begin.find(); ) {
            String label = begin.group(1);
            if (label.equals("EC PARAMETERS")) {
                continue;
            }
            if (!label.matches("(\\w+ )?PUBLIC KEY|(X509 |TRUSTED )?CERTIFICATE")) {
                throw refusal(WrongKeyFile.describePem(label));
            }
            int end = text.indexOf("-----END " + label + "-----", begin.end());
            if (end < 0) {
                throw refusal("is cut short: its " + label + " has no END line");
            }
            keys.add(fromBase64(text.substring(begin.end(), end))
                    .orElseThrow(() -> refusal("holds a " + label + " that is damaged, or is not RSA, ECDSA P-256"
                            + " (named curve, uncompressed) or Ed25519")));
        }
        return keys;
    }

    private static Optional<PublicKey> fromBase64(String text) {
        try {
            return fromDer(Base64.getDecoder().decode(SPACE.matcher(text).replaceAll("")));
        } catch (IllegalArgumentException notBase64) {
            return Optional.empty();
        }
    }

    /** Goes by content, since tools disagree about which label goes with which structure. */
    public static Optional<PublicKey> fromDer(byte[] der) {
        if (der.length == 0 || der[0] != Der.SEQUENCE) {
            return Optional.empty();
        }
        return ALGORITHMS.stream()
                .flatMap(algorithm -> fromKeyInfo(algorithm, der).stream())
                .findFirst()
                .or(() -> fromKeyInfo("RSA", Der.sequence(RSA_ENCRYPTION, Der.bitString(der)))) // PKCS#1
                .or(() -> fromCertificate(der));
    }

    private static Optional<PublicKey> fromKeyInfo(String algorithm, byte[] der) {
        try {
            return Optional.of(KeyFactory.getInstance(algorithm).generatePublic(new X509EncodedKeySpec(der)));
        } catch (GeneralSecurityException somethingElse) {
            return Optional.empty();
        }
    }

    private static Optional<PublicKey> fromCertificate(byte[] der) {
        try {
            return Optional.of(CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(der))
                    .getPublicKey());
        } catch (CertificateException somethingElse) {
            return Optional.empty();
        }
    }

    private void requireSupported(PublicKey key) throws IOException {
        String kind = key.getAlgorithm();
        if (key instanceof ECPublicKey ec) {
            kind = isP256(ec) ? "P-256" : "ECDSA on " + ec.getParams();
        } else if (key instanceof EdECPublicKey ed) {
            kind = ed.getParams().getName();
        }
        if (!List.of("RSA", "P-256", "Ed25519").contains(kind)) {
            throw refusal("holds a key for " + kind + "; use RSA, ECDSA P-256 or Ed25519");
        }
    }

    private static boolean isP256(ECPublicKey key) {
        try {
            AlgorithmParameters p256 = AlgorithmParameters.getInstance("EC");
            p256.init(new ECGenParameterSpec("secp256r1"));
            return p256.getParameterSpec(ECParameterSpec.class)
                    .getCurve()
                    .equals(key.getParams().getCurve());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM has no P-256", e);
        }
    }

    private IOException refusal(String problem) {
        return new IOException(file + " " + problem);
    }
}
