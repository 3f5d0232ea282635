package dev.statewire.session;

/** The kinds of reason for which a message ends as not sent or unknown. */
public enum Drop {
    TOO_LARGE,
    BUFFER_FULL,
    /** A later message took its place. */
    SUPERSEDED,
    /** It was unreliable, and there was no link. */
    NO_LINK,
    /** It was a request, which timed out while it waited. */
    TIMED_OUT,
    SESSION_ENDED
}
