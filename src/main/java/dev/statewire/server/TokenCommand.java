package dev.statewire.server;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Stands in for an identity provider, to try a server that takes JWTs. */
@Command(name = "token", description = "Print a JWT, to try a secured server.", mixinStandardHelpOptions = true)
public final class TokenCommand implements Runnable {
    private static final Pattern PRIVATE_KEY = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END");
    private static final int MAX_KEY_BYTES = 1 << 16;

    @Parameters(paramLabel = "SUBJECT", description = "The member's identity.")
    String subject = "";

    @Option(
            names = "--key",
            description = "An RSA private key; made, with FILE.pub, if missing. Default: ${DEFAULT-VALUE}",
            paramLabel = "FILE")
    Path key = Path.of("jwt.key");

    @Option(names = "--rooms", split = ",", description = "Where it admits, such as chat/*. Default: everywhere")
    List<String> rooms = new ArrayList<>();

    @Option(names = "--issuer", description = "Default: ${DEFAULT-VALUE}")
    String issuer = "statewire";

    @Option(names = "--minutes", description = "How long it lasts. Default: ${DEFAULT-VALUE}")
    int minutes = 60;

    @Override
    public void run() {
        JwtClaims claims = new JwtClaims();
        claims.setSubject(subject);
        claims.setIssuer(issuer);
        claims.setIssuedAtToNow();
        claims.setExpirationTimeMinutesInTheFuture((float) minutes);
        if (!rooms.isEmpty()) {
            claims.setStringListClaim("rooms", rooms);
        }
        try {
            JsonWebSignature signed = new JsonWebSignature();
            signed.setPayload(claims.toJson());
            signed.setAlgorithmHeaderValue("RS256");
            signed.setKey(Files.exists(key) ? readKey() : makeKey());
            System.out.println(signed.getCompactSerialization());
        } catch (IOException | GeneralSecurityException | JoseException e) {
            throw new IllegalArgumentException("cannot sign with " + key + ": " + Causes.describe(e));
        }
    }

    private PrivateKey readKey() throws IOException, GeneralSecurityException {
        try (InputStream in = Files.newInputStream(key)) {
            Matcher pem = PRIVATE_KEY.matcher(Text.decode(in.readNBytes(MAX_KEY_BYTES)));
            if (!pem.find()) {
                throw new IOException("it has no line -----BEGIN PRIVATE KEY-----; openssl pkey converts other forms");
            }
            return KeyFactory.getInstance("RSA")
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
        }
    }

    private PrivateKey makeKey() throws IOException, GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(2048);
        KeyPair pair = generator.generateKeyPair();
        Path publicHalf = key.resolveSibling(key.getFileName() + ".pub");
        Files.writeString(
                Files.createFile(publicHalf), pem("PUBLIC KEY", pair.getPublic().getEncoded()));
        if (key.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.createFile(key, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        }
        Files.writeString(key, pem("PRIVATE KEY", pair.getPrivate().getEncoded()));
        System.err.println(
                "Made " + key + ". Start the server with STATEWIRE_AUTH_MODE=jwt MP_JWT_VERIFY_PUBLICKEY_LOCATION="
                        + publicHalf.toAbsolutePath());
        return pair.getPrivate();
    }

    private static String pem(String label, byte[] der) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }
}
