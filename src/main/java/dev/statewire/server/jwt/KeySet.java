package dev.statewire.server.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Json;
import dev.statewire.update.signature.KeyFile;
import java.io.IOException;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.security.auth.x500.X500Principal;
import org.jose4j.jwk.JsonWebKey;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.keys.X509Util;
import org.jose4j.lang.JoseException;
import org.jspecify.annotations.Nullable;

/**
 * The keys that tokens may be signed with.
 *
 * @param issuer as the provider names itself; null if it was not asked
 * @param life how long they count as fresh; null if their source does not say
 */
record KeySet(
        List<PublicJsonWebKey> keys,
        @Nullable String issuer,
        @Nullable Duration life) {
    /** Each costs a verification. */
    private static final int MAX_CANDIDATES = 8;

    private static final Pattern PEM =
            Pattern.compile("-+BEGIN ([A-Z0-9 ]*(?:PUBLIC KEY|CERTIFICATE))-+(.+?)(?:-+END|\\z)", Pattern.DOTALL);

    /** From a JWKS, a JWK, or PEM with keys or certificates; or from the bare base64 of any of them. */
    static List<PublicJsonWebKey> parse(String text) throws IOException {
        try {
            List<PublicJsonWebKey> keys = (text.strip().startsWith("{") ? fromJson(text) : fromPem(text))
                    .stream()
                            .filter(PublicJsonWebKey.class::isInstance)
                            .map(PublicJsonWebKey.class::cast)
                            .toList();
            if (keys.isEmpty()) {
                throw new IOException("it holds no public key for signatures");
            }
            return keys;
        } catch (JoseException | RuntimeException e) {
            throw new IOException("it is not a JWKS, a JWK, or PEM with BEGIN PUBLIC KEY or BEGIN CERTIFICATE");
        }
    }

    private static List<JsonWebKey> fromJson(String json) throws IOException, JoseException {
        return Json.mapper().readTree(json).has("keys")
                ? new JsonWebKeySet(json)
                        .getJsonWebKeys().stream()
                                .filter(key -> !"enc".equals(key.getUse()))
                                .toList()
                : List.of(JsonWebKey.Factory.newJwk(json));
    }

    /** The authorities in a chain sign no tokens. */
    private static List<JsonWebKey> fromPem(String text) throws IOException, JoseException {
        List<JsonWebKey> keys = new ArrayList<>();
        List<X509Certificate> certificates = new ArrayList<>();
        for (Matcher block = PEM.matcher(text); block.find(); ) {
            byte[] der = decode(block.group(2));
            if (block.group(1).endsWith("CERTIFICATE")) {
                certificates.add(
                        new X509Util().fromBase64Der(Base64.getEncoder().encodeToString(der)));
            } else {
                keys.add(fromDer(der));
            }
        }
        Set<X500Principal> authorities = certificates.stream()
                .filter(each -> !each.getIssuerX500Principal().equals(each.getSubjectX500Principal()))
                .map(X509Certificate::getIssuerX500Principal)
                .collect(Collectors.toSet());
        for (X509Certificate certificate : certificates) {
            if (!authorities.contains(certificate.getSubjectX500Principal())) {
                keys.add(JsonWebKey.Factory.newJwk(certificate.getPublicKey()));
            }
        }
        if (keys.isEmpty()) {
            byte[] bare = decode(text);
            return bare[0] == '{' ? fromJson(new String(bare, UTF_8)) : List.of(fromDer(bare));
        }
        return keys;
    }

    private static byte[] decode(String base64) {
        return Base64.getMimeDecoder()
                .decode(base64.replace("\\n", "").replace('-', '+').replace('_', '/'));
    }

    private static JsonWebKey fromDer(byte[] der) throws JoseException {
        return JsonWebKey.Factory.newJwk(KeyFile.fromDer(der).orElseThrow());
    }

    /** Those that a token with this header may have been signed with. */
    List<PublicKey> candidates(TokenHeader header) {
        return keys.stream()
                .filter(key -> header.kid() == null
                        || key.getKeyId() == null
                        || key.getKeyId().equals(header.kid()))
                .filter(key -> key.getAlgorithm() == null
                        || key.getAlgorithm().replaceFirst("^Ed\\d+$", "EdDSA").equals(header.alg()))
                .filter(key -> key.getKeyType().equals(header.keyType()))
                .map(PublicJsonWebKey::getPublicKey)
                .limit(MAX_CANDIDATES)
                .toList();
    }
}
