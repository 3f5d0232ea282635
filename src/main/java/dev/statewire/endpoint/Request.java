package dev.statewire.endpoint;

/**
 * Marks a message type as a request.
 *
 * @param <R> the type of its answer; {@link Void} for one that is only acknowledged
 */
public interface Request<R> {}
