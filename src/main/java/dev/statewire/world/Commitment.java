package dev.statewire.world;

import dev.statewire.internal.Sha256;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What clients see of a secret stream, in hexadecimal.
 *
 * @param hash the SHA-256 of its seed
 * @param seed null until it is revealed
 */
public record Commitment(String name, String hash, @Nullable String seed) {
    /** The draws that the server made, from the first; empty until the seed is revealed, or if it is not the one promised. */
    public Optional<RandomStream> verify() {
        if (seed == null
                || !seed.matches("\\p{XDigit}{64}")
                || !Sha256.hex(HexFormat.of().parseHex(seed)).equals(hash)) {
            return Optional.empty();
        }
        Secret[] next = {new Secret(seed, 0)};
        return Optional.of(() -> {
            Secret now = next[0];
            next[0] = now.advanced();
            return now.output();
        });
    }
}
