package dev.statewire.transport;

/** What a link did with a payload. */
public enum SendResult {
    /** The link has taken it, which does not say that it has arrived. */
    ACCEPTED,
    /** The link holds enough for now, and will say when it is writable again. */
    FULL,
    /** It is over the limit of the link or of its channel, and was not taken. */
    TOO_LARGE,
    /** There is no such client, or its link has closed. */
    NOT_CONNECTED
}
