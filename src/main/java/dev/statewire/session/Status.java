package dev.statewire.session;

/** How far a message has come. */
public enum Status {
    /** It waits in the sender's buffer. */
    SENDING,
    /** It was written to a link. An unreliable message ends here. */
    SENT,
    /** The other side has it. */
    DELIVERED,
    /** It never left, and never will. */
    NOT_SENT,
    /** It left, and the session was lost before the other side confirmed it. */
    UNKNOWN
}
