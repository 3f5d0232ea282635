package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.session.Refusal;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Checks the token of each connection, resumes included. It is called on an I/O thread, and must not block. */
@FunctionalInterface
public interface Authenticator {
    /** Fails with a {@link Refusal} for a bad token, which is final. After any other failure the client tries again. */
    CompletionStage<Identity> authenticate(@Nullable String token);

    /** When a token that {@link #authenticate} has just admitted will no longer be; empty if never. It must not block. */
    default Optional<Instant> expiry(String token) {
        return Optional.empty();
    }

    /** Admits everyone. */
    static Authenticator none() {
        return token -> CompletableFuture.completedFuture(Identity.GUEST);
    }

    /** Admits whoever knows the secret. */
    static Authenticator sharedSecret(String secret) {
        byte[] expected = secret.getBytes(UTF_8);
        return token -> token != null && MessageDigest.isEqual(token.getBytes(UTF_8), expected)
                ? CompletableFuture.completedFuture(Identity.GUEST)
                : CompletableFuture.failedFuture(new Refusal(token == null ? "a token is needed" : "wrong token"));
    }

    /** Admits nobody. */
    static Authenticator closed(String why) {
        return token -> CompletableFuture.failedFuture(new Refusal(why));
    }
}
