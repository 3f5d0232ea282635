package dev.statewire.room;

import dev.statewire.session.Reason;

/** Ends a handshake early. */
final class Refused extends Exception {
    final transient Reason reason;

    Refused(Reason.Code code, String detail) {
        super(detail, null, false, false);
        this.reason = code.because(detail);
    }
}
