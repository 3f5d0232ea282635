package dev.statewire.session;

/**
 * A reliable message that did not reach one receiver, or may not have.
 *
 * @param status {@link Status#NOT_SENT} or {@link Status#UNKNOWN}
 */
public record Undelivered<M>(M message, Status status, String problem) {}
