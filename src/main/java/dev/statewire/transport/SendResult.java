package dev.statewire.transport;

/** What a link did with a payload. */
public enum SendResult {
    ACCEPTED,
    /** The link holds enough for now, and will say when it is writable again. */
    FULL,
    TOO_LARGE,
    /** There is no such client, or its link has closed. */
    NOT_CONNECTED
}
