package dev.statewire.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jose4j.jwk.EcJwkGenerator;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.keys.EllipticCurves;
import org.jose4j.lang.JoseException;

/** Gives each subject a JWT for a day, under a key of its own. */
final class TokenSigner {
    final Path publicKey =
            Files.createTempFile(Path.of("target/bench"), "key", ".json").toAbsolutePath();
    private final PublicJsonWebKey key = EcJwkGenerator.generateJwk(EllipticCurves.P256);

    TokenSigner() throws IOException, JoseException {
        Files.writeString(publicKey, key.toJson());
    }

    String token(String subject) {
        JwtClaims claims = new JwtClaims();
        claims.setSubject(subject);
        claims.setIssuedAtToNow();
        claims.setExpirationTimeMinutesInTheFuture(24 * 60);
        JsonWebSignature signed = new JsonWebSignature();
        signed.setPayload(claims.toJson());
        signed.setAlgorithmHeaderValue("ES256");
        signed.setKey(key.getPrivateKey());
        try {
            return signed.getCompactSerialization();
        } catch (JoseException e) {
            throw new IllegalStateException(e);
        }
    }
}
