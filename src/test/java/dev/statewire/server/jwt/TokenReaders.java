package dev.statewire.server.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.fuzz.Reader;
import dev.statewire.internal.Causes;
import dev.statewire.session.Refusal;
import io.smallrye.jwt.algorithm.SignatureAlgorithm;
import io.smallrye.jwt.auth.principal.DefaultJWTParser;
import io.smallrye.jwt.auth.principal.JWTAuthContextInfo;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.lang.JoseException;

/** What reads a JWT. A stranger's is refused as being at fault, whatever it is. */
public final class TokenReaders {
    private static final String HEADER = "{\"alg\":\"RS256\",\"kid\":\"k\",\"typ\":\"JWT\"}";
    private static final String CLAIMS = "{\"sub\":\"ann\",\"iat\":1,\"exp\":99999999999,\"rooms\":[\"a/*\"]}";

    private TokenReaders() {}

    public static List<Reader> all() {
        JwtAuthenticator authenticator = authenticator();
        Reader.Read offer = token -> assertThat(authenticator
                        .authenticate(new String(token, UTF_8))
                        .handle((identity, failure) -> failure)
                        .toCompletableFuture()
                        .join())
                .matches(failure -> Causes.find(failure, Refusal.class).isPresent(), "a refusal");
        return List.of(
                new Reader(token(HEADER.getBytes(UTF_8), CLAIMS.getBytes(UTF_8)), offer),
                new Reader(HEADER, header -> offer.accept(token(header, CLAIMS.getBytes(UTF_8)))),
                new Reader(CLAIMS, claims -> offer.accept(token(HEADER.getBytes(UTF_8), claims))));
    }

    private static byte[] token(byte[] header, byte[] claims) {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        return String.join(
                        ".",
                        base64.encodeToString(header),
                        base64.encodeToString(claims),
                        base64.encodeToString(new byte[256]))
                .getBytes(UTF_8);
    }

    private static JwtAuthenticator authenticator() {
        PublicJsonWebKey key;
        try {
            key = Provider.key("RS256", "k");
        } catch (JoseException e) {
            throw new IllegalStateException(e);
        }
        JWTAuthContextInfo rules = new JWTAuthContextInfo();
        rules.setSignatureAlgorithm(Set.of(SignatureAlgorithm.RS256, SignatureAlgorithm.ES256));
        KeyCache keys = new KeyCache(
                "the key",
                () -> new KeySet(List.of(key), null, null),
                new KeyCache.Timing(Duration.ZERO, ofDays(1), ofDays(1), ofDays(1)));
        return new JwtAuthenticator(new TokenVerifier(new DefaultJWTParser(rules), rules, keys, false), Map.of());
    }
}
