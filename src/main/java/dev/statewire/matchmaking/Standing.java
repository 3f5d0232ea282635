package dev.statewire.matchmaking;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * How a ticket stands.
 *
 * @param room null unless it is matched or has started
 * @param reason for people; empty unless something has gone wrong
 */
public record Standing(Stage stage, @Nullable String room, int team, String reason) implements QueueProtocol.Down {
    /** More may be added. */
    public enum Stage {
        /** In the queue; also again, at the front, after a match that someone did not come to. */
        @JsonProperty("waiting")
        WAITING,
        /** A seat is reserved, and the others are awaited. */
        @JsonProperty("matched")
        MATCHED,
        /** All have come. */
        @JsonProperty("started")
        STARTED,
        @JsonProperty("cancelled")
        CANCELLED,
        /** No match was found within the time limit. */
        @JsonProperty("timed_out")
        TIMED_OUT,
        /** The player did not take the seat in time. */
        @JsonProperty("missed")
        MISSED,
        /** The game refused the match, or the player's rating. */
        @JsonProperty("failed")
        FAILED;

        /** Whether the ticket has ended. */
        public boolean isFinal() {
            return this != WAITING && this != MATCHED;
        }
    }

    static Standing of(Stage stage, String reason) {
        return new Standing(stage, null, 0, reason);
    }
}
