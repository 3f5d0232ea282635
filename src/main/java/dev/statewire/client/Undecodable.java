package dev.statewire.client;

import dev.statewire.internal.Internal;

/** A message that this client cannot read, such as one of a type that a newer server has added. */
public final class Undecodable {
    private final String type;
    private final byte[] body;
    private final String problem;

    @Internal
    public Undecodable(String type, byte[] body, String problem) {
        this.type = type;
        this.body = body;
        this.problem = problem;
    }

    /** The name that it came under; for a {@link RawClient}, {@code text} or {@code binary}. */
    public String type() {
        return type;
    }

    /** A copy of the message, still encoded. */
    public byte[] body() {
        return body.clone();
    }

    /** Why it could not be read, for people. */
    public String problem() {
        return problem;
    }

    @Override
    public String toString() {
        return problem;
    }
}
