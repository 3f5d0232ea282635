package dev.statewire.update.polling;

import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import dev.statewire.update.Release;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code GET /api/feed}. All but {@code accepted} covers the time since the process started.
 *
 * @param url without its password and query; null when updates are off
 * @param saveError why the state on disk is behind; null when it is not
 */
@JsonNaming(SnakeCaseStrategy.class)
public record FeedStatus(
        boolean enabled,
        @Nullable String url,
        @Nullable Poll lastPoll,
        @Nullable Poll lastInvalid,
        @Nullable Poll lastIgnored,
        @Nullable Poll lastFailure,
        int consecutiveFailures,
        Map<String, Long> invalidByReason,
        @Nullable Release accepted,
        @Nullable String saveError) {

    /**
     * One poll.
     *
     * @param at when it ended, in ISO 8601
     * @param reason null unless the outcome is {@code invalid}, {@code ignored} or {@code failed}
     */
    public record Poll(String at, String outcome, @Nullable String reason, String detail) {}
}
