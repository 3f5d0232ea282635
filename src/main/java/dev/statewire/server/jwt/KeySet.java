package dev.statewire.server.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.X509EncodedKeySpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jose4j.jwk.JsonWebKey;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.PublicJsonWebKey;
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

    private static final Pattern PEM = Pattern.compile("-+BEGIN ([A-Z ]+)-+(.+?)-+END", Pattern.DOTALL);

    /** From a JWKS, a JWK, or PEM with keys or certificates; or from the bare base64 of any of them. */
    static List<PublicJsonWebKey> parse(String text) throws IOException {
        try {
            List<PublicJsonWebKey> keys = (text.strip().startsWith("{") ? fromJson(text) : fromPem(text))
                    .stream()
                            .filter(key -> key instanceof PublicJsonWebKey && !"enc".equals(key.getUse()))
                            .map(PublicJsonWebKey.class::cast)
                            .toList();
            if (keys.isEmpty()) {
                throw new IOException("it holds no public key for signatures");
            }
            return keys;
        } catch (JoseException | GeneralSecurityException | RuntimeException e) {
            throw new IOException("it is not a JWKS, a JWK, or PEM with BEGIN PUBLIC KEY or BEGIN CERTIFICATE");
        }
    }

    private static List<JsonWebKey> fromJson(String json) throws IOException, JoseException {
        return Json.mapper().readTree(json).has("keys")
                ? new JsonWebKeySet(json).getJsonWebKeys()
                : List.of(JsonWebKey.Factory.newJwk(json));
    }

    private static List<JsonWebKey> fromPem(String text) throws IOException, JoseException, GeneralSecurityException {
        List<JsonWebKey> keys = new ArrayList<>();
        for (Matcher block = PEM.matcher(text); block.find(); ) {
            if (!block.group(1).endsWith("PARAMETERS")) {
                keys.add(fromDer(decode(block.group(2))));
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

    private static JsonWebKey fromDer(byte[] der) throws JoseException, GeneralSecurityException {
        for (String family : List.of("RSA", "EC", "EdDSA")) {
            try {
                return JsonWebKey.Factory.newJwk(
                        KeyFactory.getInstance(family).generatePublic(new X509EncodedKeySpec(der)));
            } catch (InvalidKeySpecException ofAnother) {
                // The next may fit.
            }
        }
        return JsonWebKey.Factory.newJwk(CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(der))
                .getPublicKey());
    }

    /** Those that a token with this header may have been signed with. */
    List<PublicKey> candidates(TokenHeader header) {
        return keys.stream()
                .filter(key -> header.kid() == null
                        || key.getKeyId() == null
                        || key.getKeyId().equals(header.kid()))
                .filter(key -> key.getAlgorithm() == null || key.getAlgorithm().equals(header.alg()))
                .filter(key -> key.getKeyType().equals(header.keyType()))
                .map(PublicJsonWebKey::getPublicKey)
                .limit(MAX_CANDIDATES)
                .toList();
    }
}
