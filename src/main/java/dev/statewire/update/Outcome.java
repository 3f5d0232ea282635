package dev.statewire.update;

/** What one call of {@link Updater#process()} found. */
public sealed interface Outcome {
    /** The feed has nothing new. */
    record NothingNew() implements Outcome {}

    /** The release became the current version. */
    record Accepted(Release release) implements Outcome {}

    /** The release has the current version, so nothing changed. */
    record Current(Release release) implements Outcome {}

    /** The release is older than the current version, and was ignored. */
    record Older(Release release, String currentVersion) implements Outcome {}

    /** The package was counted as invalid. */
    record Invalid(Reason reason, String detail) implements Outcome {}

    /** The feed gave no complete answer, so nothing changed. */
    record Failed(FeedException.Fault fault, String detail) implements Outcome {}

    /** Why a package is invalid. */
    enum Reason {
        MISSING_SIGNATURE,
        MALFORMED_SIGNATURE,
        WRONG_SIGNATURE,
        NOT_A_PACKAGE,
        WRONG_PRODUCT
    }
}
