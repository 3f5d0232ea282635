package dev.statewire.session;

/**
 * Thrown by a handler to refuse a join or reject a request. The other side reads its message. Any other exception is
 * logged, and the other side learns only that the handler failed.
 */
public final class Refusal extends RuntimeException {
    public Refusal(String reason) {
        super(reason, null, false, false);
    }
}
