package dev.statewire.server;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Identity;
import dev.statewire.session.Refusal;
import io.smallrye.jwt.auth.principal.JWTParser;
import io.smallrye.jwt.auth.principal.ParseException;
import jakarta.json.JsonString;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.eclipse.microprofile.jwt.JsonWebToken;
import org.jose4j.jwt.consumer.ErrorCodes;
import org.jose4j.jwt.consumer.InvalidJwtException;
import org.jspecify.annotations.Nullable;

/** Admits the bearer of a JWT that Quarkus verifies. It runs on a worker, since keys may have to be fetched. */
record JwtAuthenticator(JWTParser parser, Executor workers) implements Authenticator {
    private static final int MAX_SUBJECT_CHARS = 255;

    @Override
    public CompletionStage<Identity> authenticate(@Nullable String token) {
        if (token == null || token.isBlank()) {
            return CompletableFuture.failedFuture(new Refusal("a token is needed"));
        }
        return CompletableFuture.supplyAsync(() -> identity(verify(token.strip())), workers);
    }

    // The library's messages quote the token, so none of them is passed on.
    private JsonWebToken verify(String token) {
        try {
            return parser.parse(token);
        } catch (ParseException e) {
            if (Causes.find(e, IOException.class).isPresent()) {
                throw new IllegalStateException("the keys at mp.jwt.verify.publickey.location cannot be read");
            }
            throw new Refusal("the token "
                    + Causes.find(e, InvalidJwtException.class)
                            .map(JwtAuthenticator::fault)
                            .orElse("is not signed by a known key, or lacks a claim"));
        }
    }

    private static String fault(InvalidJwtException invalid) {
        if (invalid.hasExpired()) {
            return "has expired";
        } else if (invalid.hasErrorCode(ErrorCodes.ISSUER_INVALID) || invalid.hasErrorCode(ErrorCodes.ISSUER_MISSING)) {
            return "is from another issuer";
        } else if (invalid.hasErrorCode(ErrorCodes.AUDIENCE_INVALID)
                || invalid.hasErrorCode(ErrorCodes.AUDIENCE_MISSING)) {
            return "is for another audience";
        }
        return "is not valid: check its signature, sub, iat and exp";
    }

    private static Identity identity(JsonWebToken jwt) {
        String subject = jwt.getSubject();
        if (subject == null
                || subject.isBlank()
                || subject.length() > MAX_SUBJECT_CHARS
                || subject.codePoints().anyMatch(Text::isInvisible)) {
            throw new Refusal("the token's subject must be 1 to " + MAX_SUBJECT_CHARS + " visible characters");
        }
        String name = Stream.of("name", "preferred_username")
                .map(claim -> text(jwt.getClaim(claim)))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        return new Identity(subject, name, jwt.containsClaim("rooms") ? rooms(jwt.getClaim("rooms")) : List.of("*"));
    }

    /** A list, or one name. Anything else admits nowhere. */
    private static List<String> rooms(@Nullable Object claim) {
        Stream<?> values = claim instanceof Collection<?> list ? list.stream() : Stream.ofNullable(claim);
        return values.map(JwtAuthenticator::text).filter(Objects::nonNull).toList();
    }

    private static @Nullable String text(@Nullable Object claim) {
        return claim instanceof JsonString json ? json.getString() : claim instanceof String text ? text : null;
    }
}
