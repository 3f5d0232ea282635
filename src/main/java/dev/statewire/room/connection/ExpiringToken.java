package dev.statewire.room.connection;

import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A member's token, when sessions end with their tokens.
 *
 * @param renew checks another token of the same member. It gives that one's expiry, or fails with a {@code Denied}.
 */
public record ExpiringToken(Instant expiry, Function<String, CompletableFuture<Instant>> renew) {}
