package dev.statewire.update.signature;

import dev.statewire.update.Outcome;

/** Ends the inspection of a package early. */
public final class InvalidPackage extends Exception {
    private final Outcome.Reason reason;

    public InvalidPackage(Outcome.Reason reason, String detail) {
        super(detail);
        this.reason = reason;
    }

    public Outcome.Invalid outcome() {
        return new Outcome.Invalid(reason, String.valueOf(getMessage()));
    }
}
