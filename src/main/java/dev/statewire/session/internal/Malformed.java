package dev.statewire.session.internal;

/** The other side broke the protocol. The message is printable, and is both logged and sent. */
public final class Malformed extends Exception {
    public Malformed(String problem) {
        super(problem, null, false, false);
    }
}
