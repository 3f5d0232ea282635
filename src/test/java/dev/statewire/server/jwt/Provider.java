package dev.statewire.server.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.statewire.internal.Json;
import dev.statewire.internal.Lazy;
import dev.statewire.update.signature.MockKeys;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.KeyPair;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jose4j.jwk.EcJwkGenerator;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.OctetKeyPairJsonWebKey;
import org.jose4j.jwk.OkpJwkGenerator;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.jwt.NumericDate;
import org.jose4j.keys.EllipticCurves;
import org.jose4j.lang.JoseException;

/** An identity provider on loopback, with a discovery document. */
public final class Provider implements AutoCloseable {
    private static final Supplier<KeyPair> RSA = new Lazy<>(MockKeys::generate);

    final List<PublicJsonWebKey> published = new CopyOnWriteArrayList<>();
    final AtomicInteger fetches = new AtomicInteger();
    volatile boolean down;

    private final HttpServer http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);

    public Provider() throws IOException {
        http.createContext("/", exchange -> {
            boolean keys = exchange.getRequestURI().getPath().equals("/keys");
            fetches.addAndGet(keys ? 1 : 0);
            byte[] body = keys
                    ? new JsonWebKeySet(published).toJson().getBytes(UTF_8)
                    : Json.bytes(Map.of("issuer", url(), "jwks_uri", url() + "/keys"));
            exchange.getResponseHeaders().add("Cache-Control", "public, max-age=0");
            exchange.sendResponseHeaders(down ? 503 : 200, body.length);
            try (exchange) {
                exchange.getResponseBody().write(body);
            }
        });
        http.start();
    }

    public String url() {
        return "http://127.0.0.1:" + http.getAddress().getPort();
    }

    /** A key for this algorithm, which is not published yet. */
    static PublicJsonWebKey key(String algorithm, String id) throws JoseException {
        PublicJsonWebKey key = switch (algorithm) {
            case "ES256" -> EcJwkGenerator.generateJwk(EllipticCurves.P256);
            case "ES384" -> EcJwkGenerator.generateJwk(EllipticCurves.P384);
            case "ES512" -> EcJwkGenerator.generateJwk(EllipticCurves.P521);
            case "EdDSA" -> OkpJwkGenerator.generateJwk(OctetKeyPairJsonWebKey.SUBTYPE_ED25519);
            default -> PublicJsonWebKey.Factory.newPublicJwk(RSA.get().getPublic());
        };
        key.setPrivateKey(key.getPrivateKey() == null ? RSA.get().getPrivate() : key.getPrivateKey());
        key.setAlgorithm(algorithm);
        key.setKeyId(id);
        return key;
    }

    public PublicJsonWebKey publish(String algorithm, String id) throws JoseException {
        published.add(key(algorithm, id));
        return published.get(published.size() - 1);
    }

    public String issue(PublicJsonWebKey key, String subject, Consumer<JwtClaims> change) throws JoseException {
        JwtClaims claims = new JwtClaims();
        claims.setIssuer(url());
        claims.setSubject(subject);
        claims.setIssuedAt(NumericDate.fromSeconds(1));
        claims.setExpirationTimeMinutesInTheFuture(10);
        change.accept(claims);
        JsonWebSignature signed = new JsonWebSignature();
        signed.setPayload(claims.toJson());
        signed.setAlgorithmHeaderValue(key.getAlgorithm());
        signed.setKeyIdHeaderValue(key.getKeyId());
        signed.setKey(key.getPrivateKey());
        return signed.getCompactSerialization();
    }

    @Override
    public void close() {
        http.stop(0);
    }
}
