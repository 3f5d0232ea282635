package dev.statewire.update;

import java.util.Optional;

/** Decides whom to trust. {@link TrustedKeys} is the server's implementation. */
@FunctionalInterface
public interface Verifier {
    /** The fingerprint of the trusted key that made {@code signature} over {@code body}; empty if none did. */
    Optional<String> verify(byte[] body, byte[] signature);
}
