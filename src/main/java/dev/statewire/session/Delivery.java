package dev.statewire.session;

import dev.statewire.internal.NotStored;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * What became of one send. Safe to read from any thread. A broadcast is as far as its slowest receiver, and ends as
 * {@link Status#UNKNOWN} when its receivers' fates differ.
 *
 * <p>The futures complete on the room's thread, or on a client's network thread: do not block in what follows them.
 */
@NotStored
public interface Delivery {
    /** How far it has come by now. {@link #settled} gives the final status. */
    Status status();

    /** Why it ended as not sent or unknown. */
    Optional<String> problem();

    /** Gives the status once it is final. Never fails. */
    CompletableFuture<Status> settled();

    /** Fails with a {@link NotDelivered} if the final status is any but {@link Status#DELIVERED}. */
    default CompletableFuture<Void> delivered() {
        return settled().thenAccept(status -> {
            if (status != Status.DELIVERED) {
                throw new NotDelivered(status, problem().orElse("an unreliable message is not confirmed"));
            }
        });
    }

    /** The message was not, or is not known to have been, delivered. */
    final class NotDelivered extends RuntimeException {
        private final Status status;

        NotDelivered(Status status, String problem) {
            super(status + ": " + problem);
            this.status = status;
        }

        /** The final status, which is {@link Status#SENT} for an unreliable message that left. */
        public Status status() {
            return status;
        }
    }
}
