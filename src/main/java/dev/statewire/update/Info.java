package dev.statewire.update;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Objects;

/**
 * The state that {@code GET /} shows. Immutable, so no reader sees half an update.
 *
 * @param currentVersion the version of the last accepted package, as its publisher wrote it
 * @param countInvalidPackages how often an invalid package was fetched
 */
public record Info(
        @JsonProperty("current_version") String currentVersion,
        @JsonProperty("count_invalid_packages") long countInvalidPackages) {

    /** The state before any package. */
    public static final Info INITIAL = new Info("0.0.1", 0);

    /** Throws {@link IllegalArgumentException} for a negative count. The version may be any text, but not null. */
    public Info {
        Objects.requireNonNull(currentVersion, "currentVersion");
        if (countInvalidPackages < 0) {
            throw new IllegalArgumentException("countInvalidPackages is negative: " + countInvalidPackages);
        }
    }

    /** A copy with this version, which is neither checked nor compared with the current one. */
    public Info withVersion(String version) {
        return new Info(version, countInvalidPackages);
    }

    public Info withOneMoreInvalid() {
        return new Info(currentVersion, countInvalidPackages + 1);
    }
}
