package dev.statewire.client;

import dev.statewire.internal.Internal;
import dev.statewire.session.Reason;

/** The first connection was refused, or could not be made in time. */
public final class ConnectFailed extends RuntimeException {
    private final transient Reason reason;

    @Internal
    public ConnectFailed(Reason reason) {
        super(reason.toString());
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
