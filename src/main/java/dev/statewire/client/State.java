package dev.statewire.client;

/** Where a client stands with its server. */
public enum State {
    /** Before {@code connect()}, or after a first connection could not be made in time. */
    DISCONNECTED,
    /** The first connection is being tried, until the connect timeout. */
    CONNECTING,
    CONNECTED,
    /** The link was lost. Reliable messages wait for the next. */
    RECONNECTING,
    /** By {@code close()}, or by a final word of the server. Only {@code connect()} leaves it. */
    CLOSED
}
