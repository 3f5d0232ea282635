package dev.statewire.session;

import dev.statewire.internal.NotStored;
import java.util.concurrent.CompletableFuture;

/**
 * A request under way. It ends exactly once.
 *
 * @param <R> the type of its answer
 */
@NotStored
public interface Call<R> {
    /** How a request stands. */
    enum Outcome {
        WAITING,
        ANSWERED,
        /** It was handled, and there is no value. */
        ACKNOWLEDGED,
        /** The other side refused it, has no handler for it, or failed in handling it. */
        REJECTED,
        /** It may still be handled, unless its delivery says that it was not sent. */
        TIMED_OUT,
        /** It never left, and so was not handled. */
        NOT_SENT,
        /** The session was lost, or the answer could not be read. It may have been handled. */
        UNKNOWN
    }

    /** How it stands now: {@link Outcome#WAITING} until it ends. */
    Outcome outcome();

    /** The status of the request as a message. */
    Delivery delivery();

    /** The answer, or null once acknowledged; otherwise it fails with a {@link Failed}. */
    CompletableFuture<R> answer();

    /** A request ended with no answer. For a rejection, the message is the handler's reason. */
    final class Failed extends RuntimeException {
        private final Outcome outcome;

        public Failed(Outcome outcome, String reason) {
            super(reason);
            this.outcome = outcome;
        }

        public Outcome outcome() {
            return outcome;
        }
    }
}
