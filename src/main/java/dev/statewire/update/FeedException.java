package dev.statewire.update;

import org.jspecify.annotations.Nullable;

/** The feed gave no complete answer. This says nothing about any package, so it is never counted as invalid. */
public final class FeedException extends Exception {
    /** The kinds of failure. */
    public enum Fault {
        /** The feed answered with an unexpected HTTP status. */
        STATUS,
        /** The whole reply did not come in time. */
        TIMEOUT,
        /** The connection could not be made or broke, or the poll failed in a way that has no other kind. */
        CONNECTION,
        /** The certificate was refused, or TLS failed otherwise. */
        TLS,
        /** There were too many redirects, or one had no usable target or led from https to http. */
        REDIRECT,
        /** The body is over 1 MiB. */
        TOO_LARGE,
        /** The body's compression is unsupported or damaged, or it is labelled as multipart form data. */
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
