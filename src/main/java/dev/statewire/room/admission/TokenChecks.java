package dev.statewire.room.admission;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.statewire.internal.Sha256;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Identity;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Shares the authenticator out, so that forged tokens from one address do not keep others waiting. A token that has passed
 * before counts for its identity and not for its address, so a member can resume beside a stranger behind the same proxy.
 * Each is still checked. Safe for any thread.
 */
public final class TokenChecks {
    /** For each address or identity. */
    static final int MAX_UNDER_WAY = 192;

    private static final int MAX_REMEMBERED = 20_000;
    private static final int PATIENCE_S = 30;

    private final Map<TokenSource, Integer> underWay = new HashMap<>();

    /** From the hash of a token to its identity, the longest unused first. */
    private final Map<Long, TokenSource> passed = new LinkedHashMap<>(16, 0.75f, true);

    /** @param from where a token that is new counts */
    CompletableFuture<Identity> check(Authenticator authenticator, @Nullable String token, TokenSource from) {
        long hash = token == null ? 0 : Long.parseUnsignedLong(Sha256.hex(token.getBytes(UTF_8)), 0, 16, 16);
        TokenSource source = begin(hash, from);
        if (source == null) {
            return failedFuture(
                    new RejectedExecutionException("too many tokens of one address or identity wait to be checked"));
        }
        CompletableFuture<Identity> verdict =
                completedFuture(authenticator).thenCompose(checker -> checker.authenticate(token));
        // One that never comes, or whose caller has gone, must give its place back too.
        var unused = verdict.copy()
                .orTimeout(PATIENCE_S, SECONDS)
                .whenComplete((identity, failure) -> end(source, hash, identity));
        return verdict;
    }

    private synchronized @Nullable TokenSource begin(long hash, TokenSource from) {
        TokenSource source = passed.getOrDefault(hash, from);
        if (underWay.getOrDefault(source, 0) >= MAX_UNDER_WAY) {
            return null;
        }
        underWay.merge(source, 1, Integer::sum);
        return source;
    }

    private synchronized void end(TokenSource source, long hash, @Nullable Identity identity) {
        underWay.computeIfPresent(source, (same, count) -> count == 1 ? null : count - 1);
        String subject = identity == null ? null : identity.subject();
        if (subject != null) {
            passed.put(hash, TokenSource.identity(subject));
        }
        if (passed.size() > MAX_REMEMBERED) {
            passed.remove(passed.keySet().iterator().next());
        }
    }
}
