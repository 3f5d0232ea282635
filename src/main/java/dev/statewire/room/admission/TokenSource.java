package dev.statewire.room.admission;

import dev.statewire.transport.internal.Strangers;
import java.net.SocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whose share of the {@link TokenChecks} a token takes: a machine's, or an identity's. */
public record TokenSource(Object key) {
    public static TokenSource machine(@Nullable SocketAddress peer) {
        return new TokenSource(Strangers.sourceOf(peer));
    }

    /** By its hash, as many are remembered. */
    static TokenSource identity(@Nullable String subject) {
        return new TokenSource(Objects.hashCode(subject));
    }
}
