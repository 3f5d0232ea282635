package dev.statewire.room;

/** What happens when a second client joins a room with a member's identity. A page that reloads is no second client. */
public enum Duplicates {
    /** The member leaves, and the second client joins. */
    REPLACE,
    /** The second client is refused while the first is connected. */
    REFUSE,
    /** The second client goes on as the same member, and the first is closed. One of release 0.1.0 replaces it. */
    TAKE_OVER,
    /** Each is a member, with an {@link Member#id} of its own and the same {@link Member#identity}. */
    SEPARATE
}
