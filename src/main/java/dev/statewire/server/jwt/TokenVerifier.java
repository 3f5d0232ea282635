package dev.statewire.server.jwt;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.statewire.internal.Causes;
import dev.statewire.session.Refusal;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.smallrye.jwt.auth.principal.JWTAuthContextInfo;
import io.smallrye.jwt.auth.principal.JWTParser;
import io.smallrye.jwt.auth.principal.ParseException;
import java.io.IOException;
import java.security.PublicKey;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import org.eclipse.microprofile.jwt.JsonWebToken;
import org.jose4j.jwt.consumer.ErrorCodes;
import org.jose4j.jwt.consumer.InvalidJwtException;
import org.jspecify.annotations.Nullable;

/**
 * Has SmallRye check a token against the keys that may fit it. It fails with a {@link Refusal} only if the token is at fault.
 * The work is done on threads of its own, since strangers can ask for any amount of it.
 */
final class TokenVerifier {
    private static final int MAX_QUEUED = 512;
    private static final String UNKNOWN_KEY = "is not signed by a known key";

    private final JWTParser parser;
    private final JWTAuthContextInfo rules;

    /** Null where SmallRye finds the key itself. */
    private final @Nullable KeyCache keys;

    private final boolean checksDiscoveredIssuer;
    private final ThreadPoolExecutor workers;

    TokenVerifier(JWTParser parser, JWTAuthContextInfo rules, @Nullable KeyCache keys, boolean checksDiscoveredIssuer) {
        this.parser = parser;
        this.rules = rules;
        this.keys = keys;
        this.checksDiscoveredIssuer = checksDiscoveredIssuer;
        int threads = Runtime.getRuntime().availableProcessors();
        workers = new ThreadPoolExecutor(
                threads,
                threads,
                60,
                SECONDS,
                new ArrayBlockingQueue<>(MAX_QUEUED),
                new DefaultThreadFactory("statewire-token", true),
                (task, full) -> {
                    throw new RejectedExecutionException("too many tokens wait to be checked");
                });
        workers.allowCoreThreadTimeOut(true);
    }

    CompletableFuture<JsonWebToken> verify(String token) {
        KeyCache cache = keys;
        if (cache == null) {
            return completedFuture(token).thenApplyAsync(this::verifyAlone, workers);
        }
        return completedFuture(token).thenCompose(same -> {
            TokenHeader header = TokenHeader.of(token, rules.getSignatureAlgorithm());
            return cache.current()
                    .thenComposeAsync(
                            known -> verify(token, header, known)
                                    .map(CompletableFuture::completedFuture)
                                    .orElseGet(() -> verifyWithLatest(token, header, cache)),
                            workers);
        });
    }

    /** The provider may have a new key, even under an old name.  */
    private CompletableFuture<JsonWebToken> verifyWithLatest(String token, TokenHeader header, KeyCache cache) {
        return cache.latest()
                .thenApplyAsync(
                        latest -> verify(token, header, latest).orElseThrow(() -> refusal(UNKNOWN_KEY)), workers);
    }

    /** Empty if none of these keys has signed it. */
    private Optional<JsonWebToken> verify(String token, TokenHeader header, KeySet set) {
        JWTAuthContextInfo forKey = new JWTAuthContextInfo(rules);
        if (checksDiscoveredIssuer && rules.getIssuedBy() == null) {
            forKey.setIssuedBy(set.issuer());
        }
        for (PublicKey key : set.candidates(header)) {
            forKey.setPublicVerificationKey(key);
            try {
                return Optional.of(parser.parse(token, forKey));
            } catch (ParseException e) {
                if (!isOfAnotherKey(e)) {
                    throw refusal(fault(e));
                }
            }
        }
        return Optional.empty();
    }

    private static boolean isOfAnotherKey(ParseException failure) {
        return Causes.find(failure, org.jose4j.lang.InvalidKeyException.class).isPresent()
                || Causes.find(failure, InvalidJwtException.class)
                        .filter(invalid -> invalid.hasErrorCode(ErrorCodes.SIGNATURE_INVALID))
                        .isPresent();
    }

    private JsonWebToken verifyAlone(String token) {
        try {
            return parser.parse(token);
        } catch (ParseException e) {
            if (Causes.find(e, IOException.class).isPresent()) {
                throw new IllegalStateException("the keys at mp.jwt.verify.publickey.location cannot be read");
            }
            throw refusal(isOfAnotherKey(e) ? UNKNOWN_KEY : fault(e));
        }
    }

    /** When a token that has been verified will no longer pass. */
    Instant expiry(String token) {
        long seconds = token.split("\\.", 4).length == 3
                ? TokenHeader.part(token, 1).path("exp").asLong()
                : verifyAlone(token).getExpirationTime();
        return Instant.ofEpochSecond(Math.min(seconds, Instant.MAX.getEpochSecond() - Integer.MAX_VALUE))
                .plusSeconds(rules.getClockSkew());
    }

    private static Refusal refusal(String fault) {
        return new Refusal("the token " + fault);
    }

    // The library's messages quote the token, so none of them is passed on.
    private static String fault(ParseException failure) {
        InvalidJwtException invalid =
                Causes.find(failure, InvalidJwtException.class).orElse(null);
        if (invalid == null) {
            return "is not valid: check its key, its age, iat and exp";
        } else if (invalid.hasExpired()) {
            return "has expired";
        } else if (invalid.hasErrorCode(ErrorCodes.NOT_YET_VALID)) {
            return "is not valid yet";
        } else if (invalid.hasErrorCode(ErrorCodes.ISSUER_INVALID) || invalid.hasErrorCode(ErrorCodes.ISSUER_MISSING)) {
            return "is from another issuer";
        } else if (invalid.hasErrorCode(ErrorCodes.AUDIENCE_INVALID)
                || invalid.hasErrorCode(ErrorCodes.AUDIENCE_MISSING)) {
            return "is for another audience";
        }
        return "is not valid: check its signature, sub, iat and exp";
    }
}
