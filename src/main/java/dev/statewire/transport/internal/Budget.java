package dev.statewire.transport.internal;

/** What pays for the bytes that a buffer holds. */
public interface Budget {
    /** Whether one buffer may grow to this size. */
    boolean allows(long bufferBytes);

    /** Takes bytes, or gives them back when negative. */
    void add(long bytes);

    /** Its holder has given all back, and takes no more. */
    default void close() {}
}
