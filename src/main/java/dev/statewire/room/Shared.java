package dev.statewire.room;

import dev.statewire.session.internal.SessionLimits;
import dev.statewire.transport.Loop;
import java.time.Duration;
import java.util.Base64;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What all the rooms of a server have in common.
 *
 * @param loops gives the thread for each new room
 * @param workers runs offloaded work
 * @param dataCheck hears of trouble with rooms' data, which is then looked for; null in production
 */
record Shared(
        Limits limits,
        SessionLimits sessionLimits,
        Supplier<Loop> loops,
        Executor workers,
        RandomGenerator random,
        Duration checkpointInterval,
        @Nullable Consumer<String> dataCheck) {

    /** This many random bytes, as text that is safe in a URL. */
    String randomText(int bytes) {
        byte[] value = new byte[bytes];
        random.nextBytes(value);
        return Base64.getUrlEncoder().withoutPadding().encodeToString(value);
    }
}
