package dev.statewire.room;

/**
 * A member's request that is yet to be replied to. It is plain data, so it can wait in the room's state, in a timer
 * or in the result of offloaded work. Only its first reply counts.
 *
 * @param seat tells the member's session from an earlier one with the same identity
 * @param <R> the type of the answer
 */
@SuppressWarnings("UnusedTypeParameter") // It makes an answer of the wrong type a compile error.
public record Ticket<R>(String member, long seat, long request, String type) {}
