package dev.statewire.server;

import java.security.KeyPair;
import java.util.Base64;
import java.util.function.Consumer;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;

/** An identity provider. */
final class Tokens {
    static final String ISSUER = "https://id.example";

    private final KeyPair keys;

    Tokens() throws JoseException {
        var key = RsaJwkGenerator.generateJwk(2048);
        keys = new KeyPair(key.getPublicKey(), key.getPrivateKey());
    }

    String publicKey() {
        return Base64.getEncoder().encodeToString(keys.getPublic().getEncoded());
    }

    String issue(String subject, Consumer<JwtClaims> change) throws JoseException {
        JwtClaims claims = new JwtClaims();
        claims.setIssuer(ISSUER);
        claims.setSubject(subject);
        claims.setIssuedAtToNow();
        claims.setExpirationTimeMinutesInTheFuture(10);
        change.accept(claims);
        JsonWebSignature signed = new JsonWebSignature();
        signed.setPayload(claims.toJson());
        signed.setAlgorithmHeaderValue("RS256");
        signed.setKey(keys.getPrivate());
        return signed.getCompactSerialization();
    }
}
