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
        /** The reply has no {@code Signature} header, or an empty one. */
        MISSING_SIGNATURE,
        /** The header is not base64, or holds too many signatures. */
        MALFORMED_SIGNATURE,
        /** No trusted key signed these bytes. */
        WRONG_SIGNATURE,
        /** The signature is good, but the body cannot be read as a package. */
        NOT_A_PACKAGE,
        /** It is for a product other than the one given to {@link Updater#forProduct}. */
        WRONG_PRODUCT
    }
}
