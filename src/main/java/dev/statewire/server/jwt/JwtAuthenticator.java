package dev.statewire.server.jwt;

import dev.statewire.internal.Text;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Identity;
import dev.statewire.session.Refusal;
import jakarta.json.JsonString;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.eclipse.microprofile.jwt.JsonWebToken;
import org.jspecify.annotations.Nullable;

/**
 * Admits the bearer of a valid JWT, as whom and to where its claims say.
 *
 * @param requiredClaims by claim, the values that it must have
 */
record JwtAuthenticator(TokenVerifier verifier, Map<String, List<String>> requiredClaims) implements Authenticator {
    private static final int MAX_SUBJECT_CHARS = 255;

    @Override
    public CompletionStage<Identity> authenticate(@Nullable String token) {
        if (token == null || token.isBlank()) {
            return CompletableFuture.failedFuture(new Refusal("a token is needed"));
        }
        return verifier.verify(token.strip()).thenApply(this::identity);
    }

    @Override
    public Optional<Instant> expiry(String token) {
        return Optional.of(verifier.expiry(token.strip()));
    }

    private Identity identity(JsonWebToken jwt) {
        requiredClaims.forEach((claim, values) -> {
            if (!texts(jwt.getClaim(claim)).containsAll(values)) {
                throw new Refusal("the token lacks a required value of " + claim);
            }
        });
        if ("Refresh".equals(text(jwt.getClaim("typ")))) { // As Keycloak marks one.
            throw new Refusal("the token is a refresh token, and not an access token");
        }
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
        return new Identity(
                subject, name, jwt.getClaimNames().contains("rooms") ? texts(jwt.getClaim("rooms")) : List.of("*"));
    }

    /** Of a list, or of one text. Anything else has none, and so as the rooms admits nowhere. */
    private static List<String> texts(@Nullable Object claim) {
        Stream<?> values = claim instanceof Collection<?> list ? list.stream() : Stream.ofNullable(claim);
        return values.map(JwtAuthenticator::text).filter(Objects::nonNull).toList();
    }

    private static @Nullable String text(@Nullable Object claim) {
        return claim instanceof JsonString json ? json.getString() : claim instanceof String text ? text : null;
    }
}
