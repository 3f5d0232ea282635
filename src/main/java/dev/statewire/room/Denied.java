package dev.statewire.room;

import dev.statewire.internal.Internal;
import dev.statewire.session.Reason;

/** A client may not join. */
@Internal
public final class Denied extends Exception {
    private final transient Reason reason;

    public Denied(Reason.Code code, String detail) {
        super(detail, null, false, false);
        this.reason = code.because(detail);
    }

    public Reason reason() {
        return reason;
    }
}
