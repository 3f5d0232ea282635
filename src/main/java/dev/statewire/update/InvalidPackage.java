package dev.statewire.update;

/** Ends the inspection of a package early. */
final class InvalidPackage extends Exception {
    private final Outcome.Reason reason;

    InvalidPackage(Outcome.Reason reason, String detail) {
        super(detail);
        this.reason = reason;
    }

    Outcome.Invalid outcome() {
        return new Outcome.Invalid(reason, String.valueOf(getMessage()));
    }
}
