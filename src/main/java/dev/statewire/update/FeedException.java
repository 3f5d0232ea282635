package dev.statewire.update;

import org.jspecify.annotations.Nullable;

/** The feed gave no complete answer. This says nothing about any package, so it is never counted as invalid. */
public final class FeedException extends Exception {
    /** The kinds of failure. */
    public enum Fault {
        STATUS,
        TIMEOUT,
        CONNECTION,
        TLS,
        REDIRECT,
        TOO_LARGE,
        ENCODING
    }

    private final Fault fault;

    public FeedException(Fault fault, String message) {
        this(fault, message, null);
    }

    public FeedException(Fault fault, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.fault = fault;
    }

    public Fault fault() {
        return fault;
    }
}
