package dev.statewire.update.signature;

import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Names a file that was given as a public key and is something else. Never quotes it: it may be a secret. */
final class WrongKeyFile {
    private static final String PRIVATE_KEY =
            "holds a private key; give its public half: openssl pkey -in FILE -pubout";
    private static final String OPENSSH = "is an OpenSSH key; use a public key made with openssl";
    private static final String KEY_STORE = "is a PKCS#12 or Java key store; export its certificate as PEM";

    private static final List<Map.Entry<String, String>> BY_TEXT = List.of(
            Map.entry("\\A\\s*\\z", "is empty"),
            Map.entry("(?m)^(ssh-|ecdsa-sha2-|sk-ssh-|---- BEGIN SSH2)", OPENSSH),
            Map.entry("\\APuTTY-User-Key-File", "is a PuTTY private key"),
            Map.entry("\"kty\"\\s*:", "is a JSON Web Key; convert it to PEM"),
            Map.entry("\\A\\s*\\{", "is JSON, not a public key"),
            Map.entry("\\A\\s*<", "is HTML or XML, not a public key"),
            Map.entry("\\A\\s*LS0tLS1CRUdJT", "is PEM that was base64-encoded once more; decode it: base64 -d FILE"),
            Map.entry("-----END ", "is cut short: it has no BEGIN line"));

    /** Patterns over the first bytes, in hexadecimal. A DER header is followed by the structure's version. */
    private static final List<Map.Entry<String, String>> BY_MAGIC = List.of(
            Map.entry("\\A(30(80|82....|83......)020103|feedfeed|cececece)", KEY_STORE),
            Map.entry("\\A30([0-7].|81..|82....)02010[01]", PRIVATE_KEY),
            Map.entry("\\A(1f8b|504b0304)", "is a compressed archive; unpack it"));

    private WrongKeyFile() {}

    static String describePem(String label) {
        if (label.startsWith("PGP")) {
            return "holds an OpenPGP block; use a key made with openssl";
        }
        if (label.startsWith("OPENSSH")) {
            return "holds an OpenSSH private key; use a public key made with openssl";
        }
        if (label.contains("PRIVATE KEY")) {
            return PRIVATE_KEY;
        }
        return "holds a " + label.toLowerCase(Locale.ROOT) + ", not a public key";
    }

    static String describe(byte[] bytes, String text) {
        return firstMatch(BY_MAGIC, HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 8)))
                .or(() -> firstMatch(BY_TEXT, text))
                .orElse("holds no public key; expected a line -----BEGIN PUBLIC KEY-----");
    }

    private static Optional<String> firstMatch(List<Map.Entry<String, String>> kinds, String content) {
        return kinds.stream()
                .filter(kind -> Pattern.compile(kind.getKey()).matcher(content).find())
                .map(Map.Entry::getValue)
                .findFirst();
    }
}
